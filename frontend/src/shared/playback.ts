/**
 * Turns five frames a second into continuous motion. It plays a little behind the newest frame and
 * never beyond it, so that trains stop where the data stops.
 */

import type { Frame, TrainView } from "./frame.ts";
import type { Vehicle } from "./line.ts";
import { type Move, moveBetween, type Pose, poseOf, standing } from "./motion.ts";
import type { Leg, Track } from "./track.ts";

const LAG_S = 0.4;
/** How fast the playhead is drawn to where it should be, per second. */
const STEERING = 2;
/** Frames further apart than this, at the clock's speed, are not joined up. */
const LONGEST_GAP_S = 3;
const KEPT_FRAMES = 12;

export interface PlacedTrain {
  view: TrainView;
  vehicle: Vehicle;
  /** Points the way that the train faces. */
  path: Leg[];
  middle_m: number;
  /** Where the middle is in `view`, which is the frame that the train is moving towards. */
  reported_m: number;
}

/** The twin at the playhead. */
export interface Moment {
  frame: Frame;
  t: number;
  trains: Map<string, PlacedTrain>;
  /** 0 normal, 1 reverse. A switch that is not listed lies normal. */
  switches: Map<string, number>;
}

/** The stretch of time that ends with `frame`. */
interface Step {
  frame: Frame;
  previous: Frame;
  trains: Map<string, { view: TrainView; vehicle: Vehicle; pose: Pose; move: Move }>;
}

export class Playback {
  private readonly track: Track;
  private readonly fleet: Map<string, Vehicle>;
  private steps: Step[] = [];
  private playhead = 0;
  private arrived_s = 0;
  private sampled_s = 0;

  constructor(track: Track, fleet: Map<string, Vehicle>) {
    this.track = track;
    this.fleet = fleet;
  }

  /** `now_s` is any steady wall clock. */
  push(frame: Frame, now_s: number): void {
    const last = this.steps.at(-1);
    if (last && continues(last.frame, frame)) {
      if (frame.t === last.frame.t) {
        // Paused, or between ticks: the states are new, but no time has passed.
        this.steps.pop();
        this.steps.push(this.step(frame, this.steps.at(-1)));
        return;
      }
      this.steps = [...this.steps.slice(1 - KEPT_FRAMES), this.step(frame, last)];
    } else {
      this.steps = [this.step(frame, undefined)];
      this.playhead = frame.t;
    }
    this.arrived_s = now_s;
  }

  sample(now_s: number): Moment | null {
    const newest = this.steps.at(-1);
    if (!newest) return null;
    const elapsed_s = now_s - this.sampled_s;
    this.sampled_s = now_s;
    const rate = this.rate(newest.frame);
    const lag_s = LAG_S + (newest.frame.clock.spacing_s ?? 0);
    const wanted = newest.frame.t + rate * (now_s - this.arrived_s - lag_s);
    const coasted = this.playhead + rate * elapsed_s;
    const steered = coasted + (wanted - coasted) * Math.min(1, STEERING * elapsed_s);
    this.playhead = Math.min(Math.max(steered, this.playhead), newest.frame.t);
    return momentOf(
      this.steps.find((step) => step.frame.t >= this.playhead) ?? newest,
      this.playhead,
    );
  }

  /** Twin seconds per second: the clock's speed, or less when the worker cannot keep up. */
  private rate(newest: Frame): number {
    const { speed } = newest.clock;
    const oldest = this.steps[0]?.frame;
    const steady = this.steps.every(
      ({ frame }) => frame.clock.speed === speed && !frame.clock.paused,
    );
    if (!oldest || !steady || this.steps.length < KEPT_FRAMES) return speed;
    return Math.min(speed, (newest.t - oldest.t) / Math.max(newest.sent_at - oldest.sent_at, 1e-3));
  }

  private step(frame: Frame, last: Step | undefined): Step {
    const previous = last?.frame ?? frame;
    const trains: Step["trains"] = new Map();
    const jumped = new Set<string | undefined>();
    for (const view of frame.trains) {
      const vehicle = this.fleet.get(view.id);
      if (!vehicle || !this.track.beams.has(view.track)) continue;
      const pose = poseOf(this.track, view, vehicle.length_m);
      const was = last?.trains.get(view.id);
      const reach_m = (vehicle.max_speed_kmh / 3.6) * (frame.t - previous.t) * 1.2 + 5;
      const move = was && moveBetween(this.track, was.pose, pose, reach_m, was.view.ahead);
      trains.set(view.id, { view, vehicle, pose, move: move ?? standing(pose) });
      if (!move) jumped.add(view.id);
    }
    // A unit that jumps takes its partner along, or one would pass through the other.
    for (const train of trains.values()) {
      if (jumped.has(train.view.coupling?.partner)) train.move = standing(train.pose);
    }
    return { frame, previous, trains };
  }
}

function continues(last: Frame, frame: Frame): boolean {
  const gap_s = frame.t - last.t;
  const speed = Math.max(last.clock.speed, frame.clock.speed);
  const { jumping, cut } = frame.clock;
  return frame.day === last.day && !jumping && !cut && gap_s >= 0 && gap_s <= LONGEST_GAP_S * speed;
}

function momentOf({ frame, previous, trains: moves }: Step, t: number): Moment {
  const share = frame.t > previous.t ? Math.max(0, (t - previous.t) / (frame.t - previous.t)) : 1;
  const trains = new Map<string, PlacedTrain>();
  for (const [id, { view, vehicle, move }] of moves) {
    const middle_m = move.from_m + (move.to_m - move.from_m) * share;
    trains.set(id, { view, vehicle, path: move.path, middle_m, reported_m: move.to_m });
  }
  const switches = new Map<string, number>();
  for (const { id, position } of previous.switches) switches.set(id, position * (1 - share));
  for (const { id, position } of frame.switches) {
    switches.set(id, (switches.get(id) ?? 0) + position * share);
  }
  return { frame, t, trains, switches };
}
