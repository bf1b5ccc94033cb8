/** Where the camera stands to show a train, a station, a mast, a spot of track or the whole line. */

import { MathUtils, Spherical, Vector3 } from "three";
import { sectorAt } from "../shared/line.ts";
import type { Moment, PlacedTrain } from "../shared/playback.ts";
import type { Subject } from "../shared/selection.ts";
import { pointOn } from "../shared/track.ts";
import { SUN } from "./layers/sky.ts";
import type { Mount } from "./mounts.ts";
import type { Sightlines } from "./sightlines.ts";
import { BLOCK_M } from "./world/land.ts";
import { pairOf } from "./world/pairs.ts";
import { planDistance } from "./world/plan.ts";
import type { Spot } from "./world/spots.ts";
import { UP, type World } from "./world/world.ts";

/** Vertical, in degrees. */
export const FOV = 42;

export interface Shot {
  target: Vector3;
  orbit: Spherical;
  /**
   * The train to move with, its heading now, and how far ahead of its middle the target lies.
   * `span_m` is the width of a pair with its curves, which the camera keeps in view. A camera that
   * stays `behind` goes round when the train changes ends.
   */
  follow?: { train: string; heading: number; lead_m: number; span_m?: number; behind?: boolean };
  /** Where a camera that does not orbit is now. */
  seat?(moment: Moment): Mount | null;
  /** The target is no subject's, but where the user has put it. */
  free?: boolean;
}

/** A pair that is further apart than this is not shown as one. */
const WIDEST_PAIR_M = 900;

/** The part of the picture that no panel covers, as shares of the picture's height. */
export interface Window {
  width: number;
  height: number;
}

interface Site {
  world: World;
  window: Window;
  sightlines: Sightlines;
}

export function anchorOf({ path, middle_m }: PlacedTrain): { point: Vector3; heading: number } {
  const along = pointOn(path, middle_m + 8).sub(pointOn(path, middle_m - 8));
  const point = pointOn(path, middle_m);
  return { point: point.setY(point.y - 1.8), heading: Math.atan2(along.x, along.z) };
}

/** How far back the camera must be for something this wide and high to fit the window. */
function rangeFor(window: Window, width_m: number, height_m: number): number {
  const span_m = Math.max(width_m / window.width, height_m / window.height);
  return span_m / 2 / Math.tan(MathUtils.degToRad(FOV / 2));
}

/** 1 to look at a train from its left, -1 from its right: the side without beams or piers. */
function openSide({ plan }: World, train: PlacedTrain, sightlines?: Sightlines): number {
  const { point, heading } = anchorOf(train);
  const left = new Vector3(Math.cos(heading), 0, -Math.sin(heading));
  const room = (side: number) => plan.clearance(point.clone().addScaledVector(left, side * 6), 6);
  const piers = (side: number) => {
    const [from, to] = [-15, 15].map((along_m) =>
      pointOn(train.path, train.middle_m + along_m)
        .addScaledVector(left, side * 3)
        .setY(point.y),
    ) as [Vector3, Vector3];
    return Number(sightlines?.hidden(from, to, true) ?? 0);
  };
  return Math.sign(Math.round(room(1) - room(-1)) || piers(-1) - piers(1) || left.dot(SUN)) || 1;
}

/** From ahead and to the side, and a little from below, so that the cars hang against the sky. */
export function trainShot(site: Site, train: PlacedTrain): Shot {
  const { world, window, sightlines } = site;
  const { point, heading } = anchorOf(train);
  const { length_m } = train.vehicle;
  const lead_m = Math.max(0, length_m / 2 - 13);
  const range_m = 7 + rangeFor(window, 16 + length_m / 10, 11);
  // In the depot it is among other trains, and can be seen only from above.
  const hemmedIn = train.view.activity === "asleep";
  const bearing = heading + openSide(world, train, sightlines) * 0.56;
  const orbit = hemmedIn
    ? new Spherical(range_m * 2, 1.1, bearing)
    : new Spherical(range_m, 1.615, bearing);
  return { target: point, orbit, follow: { train: train.view.id, heading, lead_m } };
}

/** From behind the tail, a little above and beside it, with the beam ahead in view. */
export function chaseShot({ world, window, sightlines }: Site, train: PlacedTrain): Shot {
  const { point, heading } = anchorOf(train);
  const half_m = train.vehicle.length_m / 2;
  const range_m = 18 + rangeFor(window, 17, 14);
  const bearing = heading + Math.PI - openSide(world, train, sightlines) * 0.38;
  return {
    target: point,
    orbit: new Spherical(range_m, 1.41, bearing),
    follow: { train: train.view.id, heading, lead_m: Math.min(0, 16 - half_m), behind: true },
  };
}

/** Where the middle of a train's pair is, with its curves, and how wide it is. */
export function framingOf(
  { track }: World,
  moment: Moment,
  train: PlacedTrain,
): { lead_m: number; span_m: number } | null {
  const pair = pairOf(track, moment, train);
  if (!pair || pair.gap_m > WIDEST_PAIR_M) return null;
  const { leader, follower, gap_m, reach_m } = pair;
  const tail_m = -follower.vehicle.length_m;
  const middle_m = train === leader ? gap_m + leader.vehicle.length_m / 2 : tail_m / 2;
  return { lead_m: (tail_m + reach_m) / 2 - middle_m, span_m: reach_m - tail_m + 20 };
}

/** From the side, where the gap and the curves show. */
export function pairShot(
  site: Site,
  train: PlacedTrain,
  { lead_m, span_m }: NonNullable<ReturnType<typeof framingOf>>,
): Shot {
  const { world, window, sightlines } = site;
  const { point, heading } = anchorOf(train);
  const range_m = rangeFor(window, 1.15 * span_m, span_m / 2);
  // In the depot, the other beams hide it from the side.
  const sector = sectorAt(world.line, train.view.section);
  const tilt = sector?.kind === "shed" ? 0.7 : 1.36;
  return {
    target: point,
    orbit: new Spherical(range_m, tilt, heading + openSide(world, train, sightlines) * 1.45),
    follow: { train: train.view.id, heading, lead_m, span_m },
  };
}

export function stationShot(world: World, window: Window, id: string): Shot | null {
  const target = world.stations.get(id);
  const platform = world.line.platforms.find(({ station }) => station === id);
  if (!target || !platform) return null;
  const along = world.track.beam(platform.segment).tangentAt(platform.from_m);
  const sunny = Math.sign(new Vector3().crossVectors(UP, along).dot(SUN)) || 1;
  const range_m = 15 + rangeFor(window, platform.to_m - platform.from_m + 10, 40);
  const orbit = new Spherical(range_m, 1.26, Math.atan2(along.x, along.z) + sunny * 0.7);
  return { target: target.clone().setY(target.y - 3), orbit };
}

/** From beyond the beam, so that the track that the mast serves is in front of it. */
export function mastShot(world: World, window: Window, id: string): Shot | null {
  const mast = world.masts.get(id);
  if (!mast) return null;
  const { foot, antenna } = mast;
  const [nearest] = world.plan.near(foot, 200).sort((a, b) => a.distance_m - b.distance_m);
  const across = nearest ? nearest.point.clone().sub(foot) : SUN;
  const range_m = 20 + rangeFor(window, 50, 1.9 * (antenna.y - foot.y));
  const orbit = new Spherical(range_m, 1.47, Math.atan2(across.x, across.z) + 0.6);
  return { target: foot.clone().lerp(antenna, 0.6), orbit };
}

/** From the right of a train that approaches, where its signals face. */
export function spotShot({ point, along }: Spot, kind: Subject["kind"]): Shot {
  const [range_m, tilt] =
    kind === "signal" ? [28, 1.4] : kind === "switch" ? [48, 1.15] : [90, 1.25];
  const bearing = Math.atan2(-along.x, -along.z) + 0.5;
  return { target: point, orbit: new Spherical(range_m, tilt, bearing) };
}

/** The whole line, with north as near the top as lets it fill the window. */
export function overviewShot({ track }: World, window: Window): Shot {
  const tilt = 0.72;
  const points = [...track.beams.values()].flatMap((beam) => [
    beam.pointAt(0),
    beam.pointAt(beam.length_m / 2),
    beam.pointAt(beam.length_m),
  ]);
  const shots = [0, 0.3, -0.3, 0.6, -0.6, 1, -1, 1.57].map((theta) => {
    const turned = points.map((point) => point.clone().applyAxisAngle(UP, -theta));
    const middle = (axis: "x" | "y" | "z") => {
      const values = turned.map((point) => point[axis]);
      return (Math.min(...values) + Math.max(...values)) / 2;
    };
    const centre = new Vector3(middle("x"), middle("y"), middle("z"));
    const ranges = turned.map((point) => {
      const { x, z } = point.sub(centre);
      return (
        z * Math.sin(tilt) +
        rangeFor(window, 2.35 * Math.abs(x), 2.4 * Math.abs(z) * Math.cos(tilt))
      );
    });
    return {
      target: centre.applyAxisAngle(UP, theta),
      orbit: new Spherical(Math.max(300, ...ranges), tilt, theta),
      free: true,
    };
  });
  const cost = ({ orbit }: Shot) => orbit.radius * (1 + 0.3 * Math.abs(orbit.theta));
  return shots.reduce((best, shot) => (cost(shot) < cost(best) ? shot : best));
}

/** The train that makes the best first picture: long, sunlit, in town, with a run ahead of it. */
export function starOf(world: World, moment: Moment): PlacedTrain | undefined {
  // Stations and junctions put columns between the camera and the train.
  const junctions = world.line.switches.map(({ normal }) => world.track.beam(normal).pointAt(0));
  const obstacles = [...world.stations.values(), ...junctions];
  const score = (train: PlacedTrain) => {
    const { view } = train;
    const { point, heading } = anchorOf(train);
    const viewpoint = heading + openSide(world, train) * 0.9;
    const sunlit = Math.sin(viewpoint) * SUN.x + Math.cos(viewpoint) * SUN.z;
    const skyline = world.land.density(
      Math.floor(point.x / BLOCK_M),
      Math.floor(point.z / BLOCK_M),
    );
    const next = world.stations.get(view.next_stop ?? "");
    const run_m = next ? planDistance(next, point) : 0;
    const clear_m = Math.min(...obstacles.map((obstacle) => planDistance(obstacle, point)));
    return (
      Math.min(view.speed_mps, 12) / 3 +
      Math.min(run_m, 1000) / 400 +
      Math.min(clear_m, 250) / 50 +
      sunlit * 2 +
      skyline * 3 +
      train.vehicle.length_m / 30 -
      // A pair is shown from afar.
      (view.coupling ? 100 : 0)
    );
  };
  return [...moment.trains.values()]
    .filter(({ view }) => view.activity !== "asleep")
    .sort((a, b) => score(b) - score(a))[0];
}
