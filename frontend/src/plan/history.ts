/** A draft's trips, with undo and redo. */

import { batch, signal } from "@preact/signals";
import { sameTrip, type Trip } from "../timetable/trip.ts";

export type Trips = ReadonlyMap<string, Trip>;
/** What each id is to become. Undefined deletes the trip. */
export type Change = ReadonlyMap<string, Trip | undefined>;

const MOST_STEPS = 500;

export function changed(trips: Trips, change: Change): Trips {
  const next = new Map(trips);
  for (const [id, trip] of change) {
    if (trip) next.set(id, trip);
    else next.delete(id);
  }
  return next;
}

/** The change that leads from one to the other. */
export function difference(from: Trips, to: Trips): Change {
  const ids = [...new Set([...from.keys(), ...to.keys()])];
  return new Map(
    ids.filter((id) => !sameTrip(from.get(id), to.get(id))).map((id) => [id, to.get(id)]),
  );
}

export class History {
  readonly trips = signal<Trips>(new Map());
  readonly undos = signal<Change[]>([]);
  readonly redos = signal<Change[]>([]);

  /** One step. It is not recorded if it changes nothing. */
  edit(put: readonly Trip[], remove: readonly string[] = []): void {
    const change = new Map<string, Trip | undefined>(remove.map((id) => [id, undefined]));
    for (const trip of put) change.set(trip.id, trip);
    for (const [id, trip] of change)
      if (sameTrip(trip, this.trips.value.get(id))) change.delete(id);
    if (!change.size) return;
    batch(() => {
      this.undos.value = [...this.undos.value, this.apply(change)].slice(-MOST_STEPS);
      this.redos.value = [];
    });
  }

  /** Undo and redo return the ids that they changed. */
  undo(): string[] {
    return this.step(this.undos, this.redos);
  }

  redo(): string[] {
    return this.step(this.redos, this.undos);
  }

  /** Takes in another person's change. No undo or redo will touch those trips afterwards. */
  adopt(change: Change): void {
    if (!change.size) return;
    batch(() => {
      this.apply(change);
      for (const steps of [this.undos, this.redos]) {
        steps.value = steps.value
          .map((step) => new Map([...step].filter(([id]) => !change.has(id))))
          .filter((step) => step.size);
      }
    });
  }

  private step(from: typeof this.undos, to: typeof this.undos): string[] {
    const change = from.value.at(-1);
    if (!change) return [];
    batch(() => {
      from.value = from.value.slice(0, -1);
      to.value = [...to.value, this.apply(change)];
    });
    return [...change.keys()];
  }

  /** Returns the change that takes it back. */
  private apply(change: Change): Change {
    const trips = this.trips.value;
    this.trips.value = changed(trips, change);
    return new Map([...change.keys()].map((id) => [id, trips.get(id)]));
  }
}
