/** Sizes that several layers must agree on. Heights count from the beam's underside. */

import type { Line, Vehicle } from "../../shared/line.ts";

export const BEAM_WIDTH_M = 1.3;
export const BEAM_HEIGHT_M = 1.4;
export const SPAN_M = 25;
export const COLUMN_WIDTH_M = 0.9;
export const ARM_HEIGHT_M = 0.9;
/** From the beam's underside down to the ground. */
export const HEADROOM_M = 12.5;
/** From the beam's underside down to the roof of a car. */
export const HANG_M = 0.75;
export const DOOR_WIDTH_M = 1.4;

/** The models of half a car are built at this size, and stretched to fit each vehicle. */
export const MODEL = { length_m: 7.5, width_m: 2.3, height_m: 3.6, floor_m: -3.3 };

export const BOGIE_AT_M = 4.3;
/** From the middle of a car to the end of its saloon, at a nose and at a gangway. */
export const SALOON_M = { nose: 4.7, gangway: 7.05 };

/** The room that the largest vehicle of a line takes up. */
export interface Gauge {
  halfWidth_m: number;
  depth_m: number;
  floor_m: number;
}

export function gaugeOf({ vehicles }: Pick<Line, "vehicles">): Gauge {
  const largest = (size: (vehicle: Vehicle) => number) => Math.max(1, ...vehicles.map(size));
  const depth_m = largest((vehicle) => vehicle.height_m);
  return {
    halfWidth_m: largest((vehicle) => vehicle.width_m) / 2,
    depth_m,
    floor_m: (MODEL.floor_m * depth_m) / MODEL.height_m,
  };
}

/** A car has a door on each side in the middle of each of its halves. */
export function doorPitch(vehicle: Vehicle): number {
  return vehicle.length_m / vehicle.cars / 2;
}
