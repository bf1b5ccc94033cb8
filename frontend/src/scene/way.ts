/** The track before a train, as far as its authority names it. */

import { Sphere } from "three";
import type { TrainView } from "../shared/frame.ts";
import type { PlacedTrain } from "../shared/playback.ts";
import { type Leg, pathLength, pointOn, type Track } from "../shared/track.ts";
import type { Sight } from "./layer.ts";

/** Distances along `path`. */
export interface Way {
  path: Leg[];
  /** As it is drawn. */
  front_m: number;
  /** Where it would stand at the latest if ATP braked it now. */
  stop_m: number;
  /** The end of authority in its newest report. */
  end_m: number;
}

/** A path changes with each frame of data, which lasts for many drawn ones. */
const paths = new WeakMap<TrainView, { path: Leg[]; length_m: number; of: Leg[] }>();
const bounds = new Sphere();

export function wayOf(track: Track, train: PlacedTrain): Way | null {
  const { view, vehicle } = train;
  if (view.authority_m === null) return null;
  let known = paths.get(view);
  if (known?.of !== train.path) {
    const front = train.path.findLastIndex((leg) => leg.beam.segment.id === view.track);
    const path = track.extend(train.path.slice(0, front + 1), view.ahead);
    known = { path, length_m: pathLength(path), of: train.path };
    paths.set(view, known);
  }
  const { path, length_m } = known;
  const front_m = Math.min(train.middle_m, train.reported_m) + vehicle.length_m / 2;
  const end_m = Math.min(train.reported_m + vehicle.length_m / 2 + view.authority_m, length_m);
  return { path, front_m, stop_m: Math.min(front_m + view.stopping_m, length_m), end_m };
}

/** Whether any of the way up to `to_m` may be in the picture. */
export function inSight({ frustum }: Sight, { path, front_m }: Way, to_m: number): boolean {
  pointOn(path, (front_m + to_m) / 2, bounds.center);
  bounds.radius = Math.abs(to_m - front_m) / 2 + 20;
  return frustum.intersectsSphere(bounds);
}
