/** Where the piers stand. Beams that run side by side share one, and none is in a train's way. */

import { type Matrix4, Vector3 } from "three";
import type { Beam } from "../../shared/track.ts";
import { ARM_HEIGHT_M, BEAM_HEIGHT_M, COLUMN_WIDTH_M, SPAN_M } from "./dimensions.ts";
import { type Nearest, spread } from "./plan.ts";
import { BANK, type River } from "./rivers.ts";
import { axesOn, spotIn, type World } from "./world.ts";

/** Between a column and the side of a passing car, with room for a car's overhang in curves. */
const MARGIN_M = 0.4;
/** Beams further apart than this stand on their own piers. */
const NEIGHBOUR_M = 10.5;
export const FOOTING_M = 1;
const WIDEST_M = 45;
const LONGEST_OVERHANG_M = 5.3;
const LONGEST_PORTAL_M = 22;
/** A beam gets no pier of its own this close to one that already carries it. */
const SHORTEST_SPAN_M = 0.62 * SPAN_M;

type Site = Pick<World, "track" | "plan" | "gauge" | "rivers">;

/** One column beside one beam is an inverted L, between two a T. More columns make a portal. */
export interface Pier {
  axes: Matrix4;
  /** Distances to the right, in `axes`. Over a river there are none: the arm hangs from arches. */
  columns: number[];
  hangers: (Nearest & { right_m: number })[];
}

export function planPiers(site: Site): Pier[] {
  const piers: Pier[] = [];
  const carried = new Map<Beam, number[]>();
  const carry = (beam: Beam, offset_m: number) =>
    carried.set(beam, [...(carried.get(beam) ?? []), offset_m]);
  const longestFirst = [...site.track.beams.values()].sort((a, b) => b.length_m - a.length_m);
  const build = (pier: Pier) => {
    piers.push(pier);
    for (const hanger of pier.hangers) {
      carry(hanger.beam, hanger.offset_m);
      for (const [next, offset_m] of beyondEnds(site, hanger)) carry(next, offset_m);
    }
  };
  for (const river of site.rivers) bridgeArms(site, river).forEach(build);
  for (const beam of longestFirst) {
    for (const wanted_m of spread(0, beam.length_m, SPAN_M * 1.04)) {
      if (carried.get(beam)?.some((at_m) => Math.abs(at_m - wanted_m) < SHORTEST_SPAN_M)) continue;
      let pier: Pier | null = null;
      for (const shift_m of [0, 3, -3, 6, -6, 9, -9]) {
        const offset_m = wanted_m + shift_m;
        if (offset_m >= 0 && offset_m <= beam.length_m) pier ??= pierAt(site, beam, offset_m);
      }
      if (pier) build(pier);
    }
  }
  return piers;
}

/** The cross arms of the bridge over a river, from one bank to the other. */
export function bridgeArms(site: Site, river: River): Pier[] {
  const half_m = river.halfWidth(0) + BANK.width_m;
  return spread(-half_m, half_m, SPAN_M / 2).map((along_m) => {
    const axes = axesOn(river.beam, river.offset_m + along_m);
    return { axes, columns: [], hangers: abreast(site, axes) };
  });
}

/** The same spot, as an offset beyond the end of each adjoining beam. */
function beyondEnds({ track }: Site, { beam, offset_m }: Nearest): [Beam, number][] {
  return ([1, -1] as const).flatMap((direction) => {
    const gap_m = direction === 1 ? beam.length_m - offset_m : offset_m;
    return track
      .onward({ beam, direction })
      .map((leg): [Beam, number] => [
        leg.beam,
        leg.direction === 1 ? -gap_m : leg.beam.length_m + gap_m,
      ]);
  });
}

function pierAt(site: Site, beam: Beam, offset_m: number): Pier | null {
  const axes = axesOn(beam, offset_m);
  const hangers = abreast(site, axes);
  const rights = hangers.map((hanger) => hanger.right_m);
  const first = Math.min(...rights);
  const last = Math.max(...rights);
  const clear_m = site.gauge.halfWidth_m + MARGIN_M + COLUMN_WIDTH_M / 2;
  const free = (right_m: number) =>
    site.plan.near(spotIn(axes, 0, 0, right_m), clear_m).length === 0;
  const inner = rights
    .slice(1)
    .map((right_m, i) => (right_m + (rights[i] as number)) / 2)
    .filter(free);
  const outside = (edge: number, side: number) =>
    [0.3, 1, 2, 3.5, 5, 7].map((extra_m) => edge + side * (clear_m + extra_m)).find(free);
  const left = outside(first, -1);
  const right = outside(last, 1);

  const balanced = (at?: number) =>
    at !== undefined && Math.max(at - first, last - at) <= LONGEST_OVERHANG_M;
  // Platforms are usually on the outside, which is the right; a lone column prefers the left.
  const sides = beam.segment.traffic === "backward" ? [right, left] : [left, right];
  const single = [...inner, ...sides].find(balanced);
  const columns = single === undefined ? portal(left, inner, right) : [single];
  if (!columns) return null;
  const pier = { axes, columns, hangers };
  const { x, z } = spotIn(axes);
  const wet = site.rivers.some((river) => river.shore(x, z) < BANK.width_m);
  return wet || foulsFlyover(site, pier) ? null : pier;
}

function portal(
  left: number | undefined,
  inner: number[],
  right: number | undefined,
): number[] | null {
  if (left === undefined || right === undefined) return null;
  const columns = [left];
  inner.forEach((right_m, i) => {
    if ((inner[i + 1] ?? right) - (columns.at(-1) as number) > LONGEST_PORTAL_M)
      columns.push(right_m);
  });
  return [...columns, right];
}

/** The beams that cross the pier's plane at about its height, each near the next, left to right. */
function abreast({ plan }: Site, axes: Matrix4): Pier["hangers"] {
  const origin = spotIn(axes);
  const inverse = axes.clone().invert();
  const crossing: Pier["hangers"] = [];
  for (const { beam, offset_m: nearest_m } of plan.near(origin, WIDEST_M)) {
    const slant = beam.tangentAt(nearest_m).transformDirection(inverse).x;
    if (Math.abs(slant) < 0.6) continue;
    const ahead = (at_m: number) => beam.pointAt(at_m).applyMatrix4(inverse).x;
    const guess_m = nearest_m - ahead(nearest_m) / slant;
    const offset_m = guess_m - ahead(guess_m) / slant;
    const point = beam.pointAt(offset_m);
    const local = new Vector3().copy(point).applyMatrix4(inverse);
    if (offset_m < -0.5 || offset_m > beam.length_m + 0.5 || Math.abs(local.y) > 1.2) continue;
    crossing.push({ beam, offset_m, point, distance_m: Math.abs(local.z), right_m: local.z });
  }
  const group = [0];
  return crossing
    .sort((a, b) => a.distance_m - b.distance_m)
    .filter(
      ({ right_m }) =>
        group.some((at) => Math.abs(at - right_m) < NEIGHBOUR_M) && group.push(right_m),
    )
    .sort((a, b) => a.right_m - b.right_m);
}

/** A column's foot, sunk into the ground, and its head under the arm. */
export function columnEnds({ ground }: World, pier: Pier, right_m: number): [Vector3, Vector3] {
  const spot = spotIn(pier.axes, 0, 0, right_m);
  return [spot.clone().setY(ground.heightAt(spot) - FOOTING_M), spot.setY(armHeight(pier))];
}

/** The height of the underside of the cross arm. */
export function armHeight(pier: Pier): number {
  return Math.max(...pier.hangers.map((hanger) => hanger.point.y)) + BEAM_HEIGHT_M + 0.15;
}

/** The ends of the cross arm, to the right in the pier's axes. */
export function armEnds({ columns, hangers }: Pier): [number, number] {
  const rights = [
    ...columns.flatMap((at) => [at - COLUMN_WIDTH_M / 2, at + COLUMN_WIDTH_M / 2]),
    ...hangers.flatMap(({ right_m }) => [right_m - 0.9, right_m + 0.9]),
  ];
  return [Math.min(...rights), Math.max(...rights)];
}

/** Whether the arm would reach into the path of trains on a higher beam. */
function foulsFlyover({ plan, gauge }: Site, pier: Pier): boolean {
  const underside = armHeight(pier);
  return spread(...armEnds(pier), 1).some((right_m) =>
    plan
      .near(spotIn(pier.axes, 0, 0, right_m), gauge.halfWidth_m + MARGIN_M + COLUMN_WIDTH_M / 2)
      .some(
        ({ point }) =>
          point.y > underside - 1 && point.y - gauge.depth_m < underside + ARM_HEIGHT_M + MARGIN_M,
      ),
  );
}
