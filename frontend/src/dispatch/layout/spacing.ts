/** Places things along one axis, given the least distances between some of them. */

import { grouped } from "./plane.ts";

export interface Gap<T> {
  from: T;
  to: T;
  least: number;
}

/** Whether a chain of links leads from one thing to the other. */
export function leads<T>(onward: (from: T) => Iterable<T>, from: T, to: T): boolean {
  const found = new Set([from]);
  for (const each of found) {
    if (each === to) return true;
    for (const next of onward(each)) found.add(next);
  }
  return false;
}

/** Loose ends lie as close as they may, and slack is shared. The gaps must form no cycle. */
export function space<T>(things: Iterable<T>, gaps: readonly Gap<T>[]): Map<T, number> {
  const after = grouped(gaps, (gap) => gap.from);
  const before = grouped(gaps, (gap) => gap.to);
  const waiting = new Map([...things].map((thing) => [thing, before.get(thing)?.length ?? 0]));
  const order = [...waiting.keys()].filter((thing) => !before.has(thing));
  for (const thing of order) {
    for (const { to } of after.get(thing) ?? []) {
      waiting.set(to, (waiting.get(to) as number) - 1);
      if (!waiting.get(to)) order.push(to);
    }
  }
  const places = new Map(order.map((thing) => [thing, 0]));
  const at = (thing: T) => places.get(thing) as number;
  const pushEarly = () => {
    for (const thing of order) {
      const bounds = before.get(thing)?.map(({ from, least }) => at(from) + least);
      if (bounds) places.set(thing, Math.max(...bounds));
    }
  };
  pushEarly();
  for (const thing of order.toReversed()) {
    const bounds = after.get(thing)?.map(({ to, least }) => at(to) - least);
    if (bounds) places.set(thing, Math.min(...bounds));
  }
  const late = new Map(places);
  pushEarly();
  return new Map(order.map((thing) => [thing, (at(thing) + (late.get(thing) as number)) / 2]));
}
