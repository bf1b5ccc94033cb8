/** How a train gets from its place in one frame to its place in the next, along the beams. */

import type { TrainView } from "./frame.ts";
import { type Leg, pathLength, reversed, type Track } from "./track.ts";

/**
 * A train is placed by its middle, which stays where it is when the train changes ends.
 * The path points the way that the train faces.
 */
export interface Pose {
  path: Leg[];
  middle_m: number;
}

/** The path holds both poses, and points the way that the train faces in the later one. */
export interface Move {
  path: Leg[];
  from_m: number;
  to_m: number;
}

export function poseOf(track: Track, train: TrainView, length_m: number): Pose {
  const front: Leg = { beam: track.beam(train.track), direction: train.direction };
  const path = reversed(track.extend(reversed([front]), train.behind));
  const toEnd_m = train.direction === 1 ? front.beam.length_m - train.offset_m : train.offset_m;
  return { path, middle_m: pathLength(path) - toEnd_m - length_m / 2 };
}

export function standing(pose: Pose): Move {
  return { path: pose.path, from_m: pose.middle_m, to_m: pose.middle_m };
}

function turned({ path, middle_m }: Pose): Pose {
  return { path: reversed(path), middle_m: pathLength(path) - middle_m };
}

function sameLeg(a: Leg, b: Leg): boolean {
  return a.beam === b.beam && a.direction === b.direction;
}

/** The legs between two others. Where there is a choice, the authority says which were taken. */
function between(
  track: Track,
  from: Leg,
  to: Leg,
  reach_m: number,
  authority: string[],
): Leg[] | null {
  if (reach_m < 0) return null;
  const authorised = (leg: Leg) => Number(authority.includes(leg.beam.segment.id));
  for (const next of track.onward(from).sort((a, b) => authorised(b) - authorised(a))) {
    if (sameLeg(next, to)) return [];
    const rest = between(track, next, to, reach_m - next.beam.length_m, authority);
    if (rest) return [next, ...rest];
  }
  return null;
}

/** The move from one pose forward to another that points the same way. */
function forward(
  track: Track,
  a: Pose,
  b: Pose,
  reach_m: number,
  authority: string[],
): Move | null {
  const tail = b.path[0] as Leg;
  const shared = a.path.findIndex((leg) => sameLeg(leg, tail));
  let before: Leg[];
  if (shared >= 0) {
    const agree = b.path.every((leg, i) => sameLeg(a.path[shared + i] ?? leg, leg));
    if (!agree) return null;
    before = a.path.slice(0, shared);
  } else {
    const gap = between(track, a.path.at(-1) as Leg, tail, reach_m, authority);
    if (!gap) return null;
    before = [...a.path, ...gap];
  }
  const to_m = pathLength(before) + b.middle_m;
  const run_m = to_m - a.middle_m;
  if (run_m < -1e-6 || run_m > reach_m) return null;
  return { path: [...before, ...b.path], from_m: a.middle_m, to_m };
}

/** Null when no run of at most `reach_m` joins the poses. */
export function moveBetween(
  track: Track,
  a: Pose,
  b: Pose,
  reach_m: number,
  authority: string[],
): Move | null {
  for (const start of [a, turned(a)]) {
    const move = forward(track, start, b, reach_m, authority);
    if (move) return move;
  }
  // It ran up to its stop and then changed ends, or it ran backwards.
  for (const start of [a, turned(a)]) {
    const move = forward(track, start, turned(b), reach_m, authority);
    if (!move) continue;
    const length_m = pathLength(move.path);
    return {
      path: reversed(move.path),
      from_m: length_m - move.from_m,
      to_m: length_m - move.to_m,
    };
  }
  return null;
}
