/** What the live graph draws, what is selected on it, and how it follows the clock. */

import { computed, effect, signal } from "@preact/signals";
import type { Foresight } from "../advice/foresight.ts";
import { coupledLines } from "../diagram/coupled.ts";
import type { Tool } from "../diagram/gestures.ts";
import { type Point, strokeAt } from "../diagram/hit.ts";
import type { Layout } from "../diagram/layout.ts";
import { type Drawing, INK } from "../diagram/paint.ts";
import { Viewport } from "../diagram/viewport.ts";
import type { Feed } from "../shared/feed.ts";
import { LATE_S } from "../timetable/trip.ts";
import { tripText } from "../timetable/words.ts";
import { PREDICTED_INK, predictedStrokes } from "./predicted.ts";
import { Today } from "./today.ts";

const NOW_SHARE = 0.6; // of the width, left of the now-line

export class Board {
  readonly layout: Layout;
  readonly today: Today;
  readonly foresight: Foresight;
  readonly view = new Viewport();
  readonly following = this.view.following;
  readonly selected = signal<string | null>(null);
  readonly now_s = computed(() => Math.floor(this.feed.frame.value?.t ?? 0));
  readonly trip = computed(() => this.today.byId.value.get(this.selected.value ?? ""));
  private readonly feed: Feed;

  readonly predicted = computed(() => {
    const { fresh, forecast } = this.foresight;
    return ((fresh.value && forecast.value?.trips) || []).flatMap((each) =>
      predictedStrokes(this.layout, each, this.today.actuals.value.get(each.trip) ?? []),
    );
  });

  readonly base = computed((): Drawing => {
    const trips = this.today.trips.value;
    const runs = trips
      .filter(({ id }) => this.today.actuals.value.has(id))
      .map((trip) => this.today.progress(trip));
    const those = (late: boolean) =>
      runs.filter((run) => run.delay_s >= LATE_S === late).map((run) => run.stroke);
    return {
      lines: [
        ...coupledLines(
          this.layout,
          trips.filter(
            ({ coupling }) => !coupling?.leader || this.today.byId.value.has(coupling.leader),
          ),
        ),
        {
          strokes: trips.map((trip) => this.layout.stroke(trip)),
          colour: INK.planned,
          numbered: true,
        },
        { strokes: this.predicted.value, colour: PREDICTED_INK, dashed: true, width: 1.5 },
        { strokes: those(false), colour: INK.actual },
        { strokes: those(true), colour: INK.late },
      ],
    };
  });

  readonly over = computed((): Drawing => {
    const trip = this.trip.value;
    const now_s = this.now_s.value;
    if (!trip) return { lines: [], now_s };
    const run = this.today.progress(trip);
    const lines = [
      {
        strokes: [this.layout.stroke(trip)],
        colour: INK.chosen,
        dashed: true,
        linked: true,
        width: 1.5,
      },
      { strokes: [run.stroke], colour: run.delay_s >= LATE_S ? INK.late : INK.actual, width: 3 },
    ];
    return { lines, now_s };
  });

  readonly tool: Tool = {
    describe: (point) => {
      const trip = this.today.byId.value.get(this.tripAt(point) ?? "");
      return trip ? tripText(this.layout.network.line, trip) : null;
    },
    click: (point) => {
      this.selected.value = this.tripAt(point);
    },
  };

  constructor(feed: Feed, layout: Layout, foresight: Foresight) {
    this.foresight = foresight;
    this.feed = feed;
    this.layout = layout;
    this.today = new Today(feed, layout);
  }

  /** Returns the function that stops it. */
  start(): () => void {
    const span_s = computed(() => this.view.time.value.span_s);
    const follow = () => {
      if (this.following.value) this.view.show(this.now_s.value - NOW_SHARE * span_s.value);
    };
    this.following.value = true;
    const stops = [effect(follow), this.today.start(), this.foresight.start()];
    return () => {
      for (const stop of stops) stop();
    };
  }

  private tripAt(point: Point): string | null {
    const strokes = this.base.value.lines.flatMap((lines) => lines.strokes);
    return strokeAt(this.view.scale.value, strokes, point)?.id ?? null;
  }
}
