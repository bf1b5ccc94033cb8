/** Where the two units of a pair are at the playhead, along one path. */

import { type Coupling, type Curve, curvesOf } from "../../shared/coupling.ts";
import type { Moment, PlacedTrain } from "../../shared/playback.ts";
import { type Leg, pathLength, type Track } from "../../shared/track.ts";

export interface PlacedPair {
  /** As the follower shows it. */
  coupling: Coupling;
  leader: PlacedTrain;
  follower: PlacedTrain;
  /** From under the follower to `reach_m` ahead of it, or as far as its way is known. */
  path: Leg[];
  /** The follower's front on that path. The rest counts from there. */
  front_m: number;
  gap_m: number;
  reach_m: number;
  curves: Curve[];
}

/** The pair that a train belongs to, while the leader is on the follower's way. */
export function pairOf(track: Track, { trains }: Moment, train: PlacedTrain): PlacedPair | null {
  const partner = trains.get(train.view.coupling?.partner ?? "");
  if (!partner) return null;
  const [leader, follower] =
    train.view.coupling?.role === "leader" ? [train, partner] : [partner, train];
  const { coupling } = follower.view;
  if (coupling?.gap_m === undefined) return null;
  const toRun_m = ({ reported_m, middle_m }: PlacedTrain) => reported_m - middle_m;
  const gap_m = Math.max(0, coupling.gap_m + toRun_m(follower) - toRun_m(leader));
  const curves = curvesOf({ ...coupling, gap_m }, follower.view.speed_mps, leader.view.speed_mps);
  const front_m = follower.middle_m + follower.vehicle.length_m / 2;
  const reach_m = Math.max(gap_m + leader.vehicle.length_m, ...curves.map(({ to_m }) => to_m));
  const { behind, ahead } = leader.view;
  const known = [...follower.view.ahead, ...behind, leader.view.track, ...ahead];
  const path = [...follower.path];
  while (pathLength(path) < front_m + reach_m) {
    const ways = track.onward(path.at(-1) as Leg);
    const next = ways.find(({ beam }) => known.includes(beam.segment.id)) ?? ways[0];
    if (!next) break;
    path.push(next);
  }
  return { coupling, leader, follower, path, front_m, gap_m, reach_m, curves };
}

export function pairsOf(track: Track, moment: Moment): PlacedPair[] {
  return [...moment.trains.values()]
    .filter(({ view }) => view.coupling?.role === "follower")
    .flatMap((follower) => pairOf(track, moment, follower) ?? []);
}
