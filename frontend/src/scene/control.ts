/** Reads, watches and sets what a scene shows. It outlives the scene, which may be built anew. */

import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { Carrier } from "../shared/radio.ts";
import { parseSubject, type Subject, subjectText } from "../shared/selection.ts";
import type { Stage } from "./stage.ts";
import {
  type CameraName,
  OVERLAYS,
  type Overlay,
  USUAL_LAYERS,
  type View,
  type Viewpoint,
} from "./view.ts";

const SHOWS: Partial<Record<CameraName, Subject["kind"][]>> = {
  chase: ["train"],
  cab: ["train"],
  platform: ["station", "platform"],
};

function assign<T>(target: Signal<T>, value: T): void {
  if (JSON.stringify(target.peek()) !== JSON.stringify(value)) target.value = value;
}

export class SceneControl {
  /** Without a subject or a pose, the scene chooses what to show. */
  readonly viewpoint = signal<Viewpoint>({ camera: "orbit", subject: null, pose: null });
  readonly layers = signal<Overlay[]>(USUAL_LAYERS);
  readonly carrier = signal<Carrier>("best");
  /** Set while the scene is drawn in 3D. */
  readonly stage = signal<Stage | null>(null);
  readonly view: ReadonlySignal<View>;
  private readonly selection: Signal<Subject | null>;
  private readonly listeners = new Set<() => void>();
  /** The selection that the camera has already answered. */
  private known: Subject | null = null;

  constructor(selection: Signal<Subject | null>) {
    this.selection = selection;
    const selected = computed(() => selection.value && subjectText(selection.value));
    this.view = computed(() => ({
      ...this.viewpoint.value,
      selected: selected.value,
      layers: this.layers.value,
      carrier: this.carrier.value,
    }));
    selection.subscribe((subject) => {
      if (subject && subject !== this.known) this.goTo(subject);
      this.known = subject;
    });
  }

  /** Changes the fields that are given. A new camera or subject drops the pose. */
  set({ camera, subject, pose, selected, layers, carrier }: Partial<View>): void {
    batch(() => {
      const now = this.view.peek();
      if (camera !== undefined || subject !== undefined || pose !== undefined) {
        const name = camera ?? (now.camera === "overview" ? "orbit" : now.camera);
        const kept = subject === undefined && !pose?.target ? now.subject : (subject ?? null);
        assign(this.viewpoint, {
          camera: name,
          subject: name === "overview" ? null : kept,
          pose: pose ?? null,
        });
      }
      if (layers) {
        assign(
          this.layers,
          OVERLAYS.filter((name) => layers.includes(name)),
        );
      }
      if (carrier) this.carrier.value = carrier;
      if (selected !== undefined && selected !== now.selected) this.mark(parseSubject(selected));
    });
  }

  /** As `set`, for what the user did. */
  choose(view: Partial<View>): void {
    this.tell();
    this.set(view);
  }

  /** The user selects something, and the camera goes there. */
  pick(subject: Subject): void {
    this.tell();
    this.selection.value = { ...subject }; // a new one, so that the camera returns to the same
  }

  /** Selects without moving the camera. */
  mark(subject: Subject | null): void {
    this.known = subject;
    this.selection.value = subject;
  }

  /** Calls `listener` just before each change that the user makes. Returns how to stop. */
  onUserMove(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  private tell(): void {
    for (const listener of this.listeners) listener();
  }

  private goTo(subject: Subject): void {
    const { camera } = this.viewpoint.peek();
    const suits = SHOWS[camera]?.includes(subject.kind);
    this.set({ camera: suits ? camera : "orbit", subject: subjectText(subject) });
  }
}
