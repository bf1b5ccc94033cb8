/** One open draft: its trips, what is selected, and the actions on the selection. */

import { batch, computed, signal } from "@preact/signals";
import type { Layout } from "../diagram/layout.ts";
import { Viewport } from "../diagram/viewport.ts";
import { followersOf, ledBy } from "../timetable/coupling.ts";
import { moveCall, shift } from "../timetable/edits.ts";
import { byStart, freeId, startOf, type Trip } from "../timetable/trip.ts";
import type { Conflict } from "../timetable/words.ts";
import type { Draft, PlanApi } from "./api.ts";
import { History } from "./history.ts";
import { Rehearser } from "./rehearser.ts";
import { Saver } from "./saver.ts";

/** Trips that an edit has uncoupled without being asked to. */
interface Uncoupled {
  why: "left_alone" | "copied_alone";
  ids: string[];
}

const OPENING_SPAN_S = 3900;
const COPY_AFTER_S = 300;

export class Editor {
  readonly id: number;
  readonly layout: Layout;
  readonly history = new History();
  readonly saver: Saver;
  readonly rehearser: Rehearser;
  readonly view = new Viewport();
  readonly ids = signal<ReadonlySet<string>>(new Set());
  /** The selected call, when one trip is selected. */
  readonly call = signal<number | null>(null);
  /** The conflict last chosen in the list. */
  readonly focus = signal<Conflict | null>(null);
  /** The selected trips, as they would be if the drag ended now. */
  readonly preview = signal<Trip[] | null>(null);
  readonly snap_s = signal(10);
  /** Told until the next change. */
  readonly uncoupled = signal<Uncoupled | null>(null);

  readonly trips = computed(() => [...this.history.trips.value.values()].sort(byStart));
  readonly selected = computed(() =>
    [...this.ids.value].flatMap((id) => this.history.trips.value.get(id) ?? []),
  );
  readonly conflicts = computed(() => this.saver.findings.value.conflicts);
  readonly conflictsOf = computed(() => {
    const byTrip = new Map<string, Conflict[]>();
    for (const conflict of this.conflicts.value) {
      for (const id of conflict.trips ?? []) byTrip.set(id, [...(byTrip.get(id) ?? []), conflict]);
    }
    return byTrip;
  });

  constructor(api: PlanApi, layout: Layout, draft: Draft) {
    this.id = draft.id;
    this.layout = layout;
    this.saver = new Saver(api, draft, this.history);
    this.rehearser = new Rehearser(api, draft.id);
    const first = this.trips.value[0];
    this.view.show((first ? startOf(first) : 6 * 3600) - 300, OPENING_SPAN_S);
    this.history.trips.subscribe(() => {
      this.uncoupled.value = null;
      void this.saver.save();
    });
  }

  select(ids: Iterable<string>, call: number | null = null): void {
    batch(() => {
      this.ids.value = new Set(ids);
      this.call.value = call;
      this.focus.value = null;
    });
  }

  toggle(id: string): void {
    const ids = new Set(this.ids.value);
    if (!ids.delete(id)) ids.add(id);
    this.select(ids);
  }

  /** Selects trips, and brings the first into view. */
  show(ids: Iterable<string>): void {
    this.select(ids);
    const [first] = this.selected.value;
    if (first) this.view.reveal(startOf(first));
  }

  add(trips: readonly Trip[], replacing: readonly string[] = []): void {
    this.edit(trips, replacing);
    this.show(trips.map((trip) => trip.id));
  }

  /** Its followers stay with it. */
  renumber(trip: Trip, id: string): void {
    const followers = followersOf(this.trips.value, trip.id).map((each) => ledBy(each, id));
    this.history.edit([...followers, { ...trip, id }], [trip.id]);
    this.show([id]);
  }

  /** The selection, later by this much: the selected call, or else the whole trips. */
  moved(by_s: number, carry: boolean): Trip[] {
    const [trip] = this.selected.value;
    const call = this.call.value;
    if (!trip || call === null) return shift(this.selected.value, by_s);
    return [moveCall(this.layout.network, trip, call, by_s, carry)];
  }

  /** Copies get free numbers, and no service: one train cannot run both. Nor can one leader lead both. */
  copy(by_s = COPY_AFTER_S, times = 1): void {
    const taken = new Set(this.history.trips.value.keys());
    const rounds = Array.from({ length: times }, (_, i) =>
      shift(this.selected.value, by_s * (i + 1)),
    );
    const alone: string[] = [];
    const copies = rounds.flatMap((round) => {
      const numbers = new Map<string | undefined, string>();
      for (const { id } of round) {
        const number = freeId(id, taken);
        taken.add(number);
        numbers.set(id, number);
      }
      return round.map((trip) => {
        const id = numbers.get(trip.id) ?? trip.id;
        const copy = { ...ledBy(trip, numbers.get(trip.coupling?.leader)), id, service: "" };
        if (trip.coupling && !copy.coupling) alone.push(id);
        return copy;
      });
    });
    this.add(copies);
    if (alone.length) this.uncoupled.value = { why: "copied_alone", ids: alone };
  }

  remove(): void {
    this.edit([], [...this.ids.value]);
    this.select([]);
  }

  step(direction: "undo" | "redo"): void {
    const ids = this.history[direction]();
    if (ids.length) this.show(ids);
  }

  /** The followers of a deleted trip are uncoupled in the same step. */
  private edit(put: readonly Trip[], remove: readonly string[]): void {
    const gone = new Set(remove);
    const left = this.trips.value.filter(
      ({ id, coupling }) => gone.has(coupling?.leader ?? "") && !gone.has(id),
    );
    this.history.edit([...left.map((trip) => ledBy(trip, undefined)), ...put], remove);
    if (left.length) this.uncoupled.value = { why: "left_alone", ids: left.map(({ id }) => id) };
  }
}
