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
    const poll = async () => {
      if (!wanted) return;
      if (this.feed.live.value && !document.hidden) {
        this.lagging.value = await this.fetch().then(
          () => false,
          () => true,
        );
      }
      setTimeout(poll, this.plan.value ? POLL_MS : POLL_MS / 4);
    };
    void poll();
    return () => {
      wanted = false;
    };
  }

  private async fetch(): Promise<void> {
    const twin = `twins/${encodeURIComponent(this.feed.twin)}`;
    const { last } = this;
    let plan = this.plan.value;
    if (plan?.plan !== this.feed.frame.value?.plan) plan = await get<Plan>(`${twin}/plan`);
    let running = await get<Running>(`${twin}/running${last ? `?since=${last.t}` : ""}`);
    const afresh = last && (running.run !== last.run || running.day !== last.day);
    if (afresh) running = await get<Running>(`${twin}/running`);
    this.last = running;
    batch(() => {
      this.plan.value = plan;
      this.known_s.value = running.t;
      this.actuals.value = merged(afresh ? new Map() : this.actuals.value, running.calls);
    });
  }
}
