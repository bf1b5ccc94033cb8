/** The scenic area: a park round the lake, with a pagoda on a knoll. */

import type { Vector3 } from "three";
import type { Plan } from "./plan.ts";
import { LAKE, type River } from "./rivers.ts";

export const KNOLL = { radius_m: 150, top_m: 24, height_m: 26 };
export const PARK_RADIUS_M = 520;

export interface Park {
  river: River;
  centre: Vector3;
  knoll: Vector3;
  /** Where the big wheel stands, across the lake. */
  wheel: Vector3;
  pavilions: Vector3[];
}

export function planPark(rivers: River[], plan: Plan): Park | null {
  const river = rivers.find(({ lake }) => lake);
  if (!river) return null;
  const beside = (side: number) => river.spot(LAKE.at_m, side, KNOLL.radius_m);
  const room = (side: number) => plan.clearance(beside(side), 400);
  const side = room(1) >= room(-1) ? 1 : -1;
  if (room(side) < KNOLL.radius_m + 40 || room(-side) < KNOLL.radius_m + 40) return null;
  return {
    river,
    centre: river.spot(LAKE.at_m, 0),
    knoll: beside(side),
    wheel: river.spot(LAKE.at_m, -side, 70),
    pavilions: [-260, -120, 150, 260].map((down_m, i) =>
      river.spot(LAKE.at_m + down_m, i % 2 ? 1 : -1, 42),
    ),
  };
}

/** Whether one of the park's buildings needs this spot. */
export function isTaken(park: Park | null, x: number, z: number): boolean {
  const within = (spot: Vector3, radius_m: number) => Math.hypot(spot.x - x, spot.z - z) < radius_m;
  if (!park || !within(park.centre, 2 * PARK_RADIUS_M)) return false;
  const { knoll, wheel, pavilions } = park;
  return within(knoll, KNOLL.top_m) || within(wheel, 45) || pavilions.some((at) => within(at, 12));
}
