/** Today's plan and actual running, kept up to date from the twin. */

import { batch, computed, signal } from "@preact/signals";
import type { Layout } from "../diagram/layout.ts";
import { get } from "../shared/api.ts";
import type { Feed } from "../shared/feed.ts";
import { byId } from "../shared/line.ts";
import type { Stay } from "../timetable/network.ts";
import { byStart, type Trip } from "../timetable/trip.ts";
import { type Progress, progressOf } from "./progress.ts";

interface Plan {
  plan: number;
  date: string;
  trips: Trip[];
}

export interface Running {
  run: number;
  day: number;
  t: number;
  calls: [
    trip: string,
    call: number,
    station: string,
    arrival_s: number | null,
    departure_s: number | null,
  ][];
}

/** Each trip's stays by the index of the call. A trip keeps its array until it moves on. */
export type Actuals = ReadonlyMap<string, readonly (Stay | undefined)[]>;

const POLL_MS = 1000;

export function merged(actuals: Actuals, calls: Running["calls"]): Actuals {
  if (!calls.length) return actuals;
  const next = new Map(actuals);
  for (const [trip, index, station, arrival_s, departure_s] of calls) {
    const stays = [...(next.get(trip) ?? [])];
    stays[index] = { station, arrival_s, departure_s };
    next.set(trip, stays);
  }
  return next;
}

export class Today {
  readonly plan = signal<Plan | null>(null);
  readonly trips = computed(() => this.plan.value?.trips.toSorted(byStart) ?? []);
  readonly byId = computed(() => byId(this.trips.value));
  readonly actuals = signal<Actuals>(new Map());
  /** The last request failed, so the graph may lag behind the clock. */
  readonly lagging = signal(false);

  /** The time up to which `actuals` is complete. */
  private readonly known_s = signal(0);
  private readonly feed: Feed;
  private readonly layout: Layout;
  private last: Running | null = null;
  /** The feed's, when `last` was asked for. */
  private cut = "";
  private source: unknown = null;

  constructor(feed: Feed, layout: Layout) {
    this.feed = feed;
    this.layout = layout;
  }

  progress(trip: Trip): Progress {
    return progressOf(this.layout, trip, this.actuals.value.get(trip.id) ?? [], this.known_s.value);
  }

  /** Returns the function that stops it. */
  start(): () => void {
    let wanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const poll = async () => {
      timer = undefined;
      if (!wanted) return;
      if (this.feed.live.value && !document.hidden) {
        this.lagging.value = await this.fetch().then(
          () => false,
          () => true,
        );
      }
      const behind = this.cut !== this.feed.cut.peek() && !this.lagging.value;
      timer = setTimeout(poll, this.plan.value && !behind ? POLL_MS : POLL_MS / 4);
    };
    const stop = this.feed.cut.subscribe(() => {
      if (timer === undefined) return; // it is asking now, and looks again afterwards
      clearTimeout(timer);
      timer = setTimeout(poll);
    });
    void poll();
    return () => {
      wanted = false;
      stop();
    };
  }

  private async fetch(): Promise<void> {
    const { feed } = this;
    const [cut, source] = [feed.cut.peek(), feed.replay.peek()];
    const last = cut === this.cut ? this.last : null;
    const whole = feed.pathOf("running");
    const news = last ? feed.pathOf("running", { since: `${last.t}` }) : whole;
    let plan = source === this.source ? this.plan.value : null;
    if (plan?.plan !== feed.frame.value?.plan) plan = await get<Plan>(feed.pathOf("plan"));
    let running = await get<Running>(news);
    const afresh = !last || running.run !== last.run || running.day !== last.day;
    if (afresh && last) running = await get<Running>(whole);
    [this.last, this.cut, this.source] = [running, cut, source];
    batch(() => {
      this.plan.value = plan;
      this.known_s.value = running.t;
      this.actuals.value = merged(afresh ? new Map() : this.actuals.value, running.calls);
    });
  }
}
