/** Small lines and frames for the tests. */

import {
  CONTROL_DEFAULTS,
  type Frame,
  TRAIN_DEFAULTS,
  type TrainView,
} from "../src/shared/frame.ts";
import type { Line, Segment, Vehicle } from "../src/shared/line.ts";

export const VEHICLE: Vehicle = {
  id: "V",
  name: "Unit",
  cars: 2,
  length_m: 30,
  width_m: 2.3,
  height_m: 3.6,
  max_speed_kmh: 120,
};

export function segment(
  id: string,
  start: string,
  end: string,
  points: Segment["points"],
): Segment {
  const length_m = points.reduce((sum, point, i) => {
    const last = points[i - 1] ?? point;
    return sum + Math.hypot(point[0] - last[0], point[1] - last[1], point[2] - last[2]);
  }, 0);
  return { id, start, end, length_m, section: id, limit_kmh: 80, points };
}

export function lineOf(parts: Partial<Line>): Line {
  return {
    id: "L",
    name: "Line",
    stations: [],
    vehicles: [VEHICLE],
    trains: [{ id: "T1", vehicle: "V" }],
    platforms: [],
    berths: [],
    switches: [],
    buffer_stops: [],
    signals: [],
    segments: [],
    networks: [],
    user_planes: [],
    gateways: [],
    backhauls: [],
    sites: [],
    cells: [],
    sectors: [],
    supplies: [],
    platform_doors: {},
    doors_per_car: 2,
    ...parts,
  };
}

/**
 * A loop, whose upper road is drawn from east to west. The middle of the plan is (0, 0).
 *
 *                /<==== upper ====\
 *   === west ==>P==== lower ====>Q=== east ==>
 */
export const LOOP = lineOf({
  segments: [
    segment("west", "W", "P", [
      [-500, -15, 12],
      [-100, -15, 12],
    ]),
    segment("lower", "P", "Q", [
      [-100, -15, 12],
      [100, -15, 12],
    ]),
    segment("upper", "Q", "P", [
      [100, -15, 12],
      [60, 15, 12],
      [-60, 15, 12],
      [-100, -15, 12],
    ]),
    segment("east", "Q", "E", [
      [100, -15, 12],
      [500, -15, 12],
    ]),
  ],
  switches: [
    { id: "P", toe: "west", normal: "lower", reverse: "upper", length_m: 25 },
    { id: "Q", toe: "east", normal: "lower", reverse: "upper", length_m: 25 },
  ],
});

export function trainAt(track: string, offset_m: number, more: Partial<TrainView> = {}): TrainView {
  return {
    ...TRAIN_DEFAULTS,
    id: "T1",
    track,
    offset_m,
    direction: 1,
    speed_mps: 0,
    mode: "FAM",
    activity: "running",
    ...more,
  };
}

export function frameAt(t: number, train: TrainView, speed = 1, more: Partial<Frame> = {}): Frame {
  return {
    type: "frame",
    seq: 0,
    run: 1,
    sandbox: null,
    sent_at: t / speed,
    clock: { speed, paused: false, jumping: false },
    line: "L",
    plan: 0,
    day: 0,
    t,
    trains: [train],
    switches: [],
    proceed: [],
    aspects: {},
    routes: [],
    locked: [],
    overlaps: [],
    occupied: [],
    zones: [],
    controls: CONTROL_DEFAULTS,
    faults: [],
    held: [],
    platforms: [],
    sectors: [],
    sheds: [],
    dead_supplies: [],
    cameras: [],
    calls: [],
    obstacles: [],
    weather: { sky: "clear", wind_mps: 0, special: false },
    settings: {
      automatic_power: true,
      automatic_clearing: true,
      inspection: false,
      inspector: null,
    },
    radio_failed: [],
    cells_down: [],
    alarms: [],
    indicators: {
      trips_planned: 0,
      trips_completed: 0,
      punctuality: null,
      train_km: 0,
      energy_kwh: 0,
      emergency_brakes: 0,
      safety_violations: 0,
    },
    ...more,
  };
}
