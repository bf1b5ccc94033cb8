/** The two ends of presenter mode. */

import { computed, effect, signal, untracked } from "@preact/signals";
import type { SceneControl } from "../scene/control.ts";
import { parseView } from "../scene/view.ts";
import { RoomSocket } from "./room.ts";
import type { Visit } from "./visit.ts";

const SEND_EVERY_MS = 150;

/** Tells a link's guests which twin is watched here, and how. */
export class Presenter {
  readonly link: number;
  readonly room: RoomSocket<{ watching: number; following: number }>;

  constructor(link: number, visit: Visit, control: SceneControl) {
    this.link = link;
    this.room = new RoomSocket(`shares/${link}/presenter`);
    setInterval(() => {
      this.room.say({ type: "scene", twin: visit.twin.peek(), camera: control.view.peek() });
    }, SEND_EVERY_MS);
  }
}

/** Shows what the link's presenter shows, until the guest does something else. */
export class Follower {
  readonly away = signal(false);
  private readonly room: RoomSocket<{ twin: string | null; camera: unknown }>;
  private readonly twin = computed(() => this.room.heard.value?.twin ?? null);
  readonly presenting = computed(() => this.twin.value !== null);
  readonly following = computed(() => this.presenting.value && !this.away.value);

  constructor(link: number, visit: Visit, control: SceneControl) {
    this.room = new RoomSocket(`shares/${link}/audience`);
    control.onUserMove(() => this.breakAway());
    let before: string | null = null;
    this.twin.subscribe((twin) => {
      const onOwnTour = visit.wish.value || (visit.touring.value && visit.twin.value !== twin);
      if (twin && !before && onOwnTour) this.away.value = true;
      before = twin;
    });
    effect(() => this.room.say({ type: "attention", following: !this.away.value }));
    effect(() => {
      const twin = this.twin.value;
      if (twin && !this.away.value) untracked(() => visit.goTo(twin));
    });
    effect(() => {
      if (visit.feed.health.value === "link_ended") this.room.end();
      if (!this.following.value || !visit.feed.live.value) return;
      const { view } = parseView(this.room.heard.value?.camera);
      queueMicrotask(() => control.set(view)); // once the scene has the twin's frame
    });
  }

  breakAway(): void {
    if (this.presenting.peek()) this.away.value = true;
  }
}
