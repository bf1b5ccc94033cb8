/** Draws one line: runs the frame loop, and turns clicks into subjects. */

import { Raycaster, Vector2, type WebGLRenderer } from "three";
import type { Subject } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import type { Moment } from "../shared/playback.ts";
import type { Box } from "./declutter.ts";
import { Diorama } from "./diorama.ts";
import { Labels } from "./labels.ts";
import type { RadioSight } from "./layer.ts";
import { LAYERS } from "./layers/index.ts";
import { Governor } from "./quality.ts";
import { createRenderer, release } from "./renderer.ts";
import { Rig } from "./rig.ts";
import {
  framingOf,
  mastShot,
  overviewShot,
  pairShot,
  spotShot,
  starOf,
  stationShot,
  trainShot,
} from "./shots.ts";
import { spotOf } from "./world/spots.ts";

const CLICK_SLOP_PX = 5;
/** Software rendering takes all the processor that it is given; this leaves some for the rest. */
const SOFTWARE_FRAME_S = 1 / 12;

export interface StageOptions {
  software: boolean;
  /** The name of a quality to keep to. */
  quality: string | null;
  /** The part of the host that no panel covers. Shots are framed and centred in it. */
  clearing: HTMLElement;
  onPick(subject: Subject): void;
}

export class Stage extends Diorama {
  readonly renderer: WebGLRenderer;
  readonly rig: Rig;
  readonly governor: Governor;
  /** Frames drawn so far, and the time spent in script on the last. */
  readonly stats = { frames: 0, scriptMs: 0 };
  selection: Subject | null = null;
  radio: RadioSight = { masts: true, links: false, coverage: null };
  private readonly host: HTMLElement;
  private readonly options: StageOptions;
  private readonly labels = new Labels();
  private readonly size = new Vector2();
  private readonly observer = new ResizeObserver(() => this.resize());
  private readonly listening = new AbortController();
  private window = { width: 1, height: 1 };
  private clearing: Box = [0, 0, 0, 0];
  private drawn_s = 0;
  private pending: WebGLSync | null = null;

  constructor(host: HTMLElement, line: Line, options: StageOptions) {
    super(line, LAYERS);
    this.host = host;
    this.options = options;
    this.governor = new Governor(options.software, options.quality);
    this.renderer = createRenderer(this.governor.quality.name !== "minimal");
    host.append(this.renderer.domElement, this.labels.element);
    this.rig = new Rig(this.world, host);
    this.listenForClicks();
    this.resize();
    this.observer.observe(host);
    this.observer.observe(options.clearing);
    this.renderer.setAnimationLoop(() => this.draw());
  }

  /** The train to open on, if any is awake. */
  star(): Subject | null {
    const moment = this.moment();
    const train = moment && starOf(this.world, moment);
    return train ? { kind: "train", id: train.view.id } : null;
  }

  /** Flies to a subject, or to the whole line. */
  show(subject: Subject | null): void {
    const view = [this.world, this.rig.camera, this.window] as const;
    const moment = this.moment();
    const train = subject?.kind === "train" ? moment?.trains.get(subject.id) : undefined;
    const framing = moment && train && framingOf(this.world, moment, train);
    if (train && framing) {
      this.rig.flyTo(pairShot(...view, train, framing));
      return;
    }
    const station = subject?.kind === "station" ? stationShot(...view, subject.id) : null;
    const mast = subject?.kind === "site" ? mastShot(...view, subject.id) : null;
    const spot = subject && spotOf(this.world, subject);
    const place = station ?? mast ?? (spot && spotShot(spot));
    this.rig.flyTo(train ? trainShot(...view, train) : (place ?? overviewShot(...view)));
  }

  dispose(): void {
    this.renderer.setAnimationLoop(null);
    this.observer.disconnect();
    this.listening.abort();
    this.rig.dispose();
    release(this.scene);
    this.renderer.dispose();
    this.renderer.forceContextLoss();
    this.host.replaceChildren();
  }

  private resize(): void {
    const whole = this.host.getBoundingClientRect();
    const clear = this.options.clearing.getBoundingClientRect();
    if (!whole.height || !clear.height || !clear.width) return;
    this.size.set(whole.width, whole.height);
    this.window = { width: clear.width / whole.height, height: clear.height / whole.height };
    this.clearing = [
      clear.left - whole.left,
      0,
      clear.right - whole.left,
      clear.bottom - whole.top,
    ];
    const right = (whole.left + whole.right - clear.left - clear.right) / 2;
    const down = (whole.top + whole.bottom - clear.top - clear.bottom) / 2;
    this.rig.camera.setViewOffset(
      whole.width,
      whole.height,
      right,
      down,
      whole.width,
      whole.height,
    );
  }

  /** Frames are not queued up behind a slow renderer, where they would only show the past. */
  private busy(): boolean {
    const gl = this.renderer.getContext() as WebGL2RenderingContext;
    if (this.pending && gl.getSyncParameter(this.pending, gl.SYNC_STATUS) === gl.UNSIGNALED)
      return true;
    gl.deleteSync(this.pending);
    this.pending = null;
    return false;
  }

  /** Takes a new shot when the train that is followed joins a pair, or leaves one. */
  private reframe(moment: Moment): void {
    const train = moment.trains.get(this.rig.following.peek() ?? "");
    if (train && Boolean(framingOf(this.world, moment, train)) !== this.rig.showsPair) {
      this.show({ kind: "train", id: train.view.id });
    }
  }

  private draw(): void {
    const startMs = performance.now();
    const elapsed_s = startMs / 1000 - this.drawn_s;
    if (this.options.software && (elapsed_s < SOFTWARE_FRAME_S || this.busy())) return;
    const moment = this.moment();
    if (!moment) return;
    this.drawn_s = startMs / 1000;
    this.governor.record(elapsed_s);
    const { renderer, rig, size } = this;
    const { quality } = this.governor;
    const ratio = Math.min(devicePixelRatio, quality.pixelRatio);
    if (ratio !== renderer.getPixelRatio() || !size.equals(renderer.getSize(new Vector2()))) {
      renderer.setDrawingBufferSize(size.x, size.y, ratio);
    }
    this.reframe(moment);
    rig.update(moment, elapsed_s);
    const { camera, target, distance_m } = rig;
    const { selection, radio } = this;
    const sight = this.arrange({ camera, target, distance_m, moment, quality, selection, radio });
    renderer.render(this.scene, camera);
    this.labels.show(
      this.layers.flatMap((layer) => layer.labels?.(sight) ?? []),
      camera,
      size,
      this.clearing,
    );
    if (this.options.software) {
      const gl = renderer.getContext() as WebGL2RenderingContext;
      this.pending = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    }
    this.stats.frames++;
    this.stats.scriptMs = performance.now() - startMs;
  }

  /** What is under the pointer is noted on the way down: it may have moved on by the way up. */
  private listenForClicks(): void {
    const { signal } = this.listening;
    let down: { at: Vector2; subject: Subject | undefined } | null = null;
    this.host.addEventListener(
      "pointerdown",
      (event) => {
        const subject = this.labels.subjectAt(event.target) ?? this.subjectUnder(event);
        down =
          event.isPrimary && event.button === 0
            ? { at: new Vector2(event.x, event.y), subject }
            : null;
      },
      { signal },
    );
    this.host.addEventListener(
      "pointerup",
      (event) => {
        const still = down && down.at.distanceTo(new Vector2(event.x, event.y)) < CLICK_SLOP_PX;
        if (still && down?.subject) this.options.onPick(down.subject);
        down = null;
      },
      { signal },
    );
  }

  private subjectUnder({ x, y }: PointerEvent): Subject | undefined {
    const { left, top, width, height } = this.host.getBoundingClientRect();
    const caster = new Raycaster();
    caster.setFromCamera(
      new Vector2((2 * (x - left)) / width - 1, 1 - (2 * (y - top)) / height),
      this.rig.camera,
    );
    const hits = this.layers.flatMap((layer) => layer.pick?.(caster.ray) ?? []);
    return hits.sort((a, b) => a.distance_m - b.distance_m)[0]?.subject;
  }
}
