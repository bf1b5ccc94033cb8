/** Everything about a line that does not move, worked out once and shared by the layers. */

import { Matrix4, Vector3 } from "three";
import type { Line, Place } from "../../shared/line.ts";
import { type Beam, Track } from "../../shared/track.ts";
import { type Gauge, gaugeOf } from "./dimensions.ts";
import { Ground } from "./ground.ts";
import { Land } from "./land.ts";
import { Masts } from "./masts.ts";
import { type Park, planPark } from "./park.ts";
import { Plan, spread } from "./plan.ts";
import { planRivers, type River } from "./rivers.ts";
import { planRoads, type Road } from "./roads.ts";

export const UP = new Vector3(0, 1, 0);

export interface World {
  line: Line;
  track: Track;
  plan: Plan;
  gauge: Gauge;
  ground: Ground;
  land: Land;
  rivers: River[];
  park: Park | null;
  roads: Road[];
  masts: Masts;
  /** The middle of each station that has a platform, at the height of the beams. */
  stations: Map<string, Vector3>;
}

export function buildWorld(line: Line): World {
  const track = new Track(line);
  const plan = new Plan(track);
  const stations = new Map<string, Vector3>();
  for (const { id } of line.stations) {
    const platforms = line.platforms.filter((platform) => platform.station === id);
    if (platforms.length) stations.set(id, middleOf(track, platforms));
  }
  const longest = (platforms: Place[]) =>
    Math.max(1, ...platforms.map(({ from_m, to_m }) => to_m - from_m));
  const rivers = planRivers(line, track, stations);
  const park = planPark(rivers, plan);
  const land = new Land(
    [...stations].map(([id, centre]) => ({
      centre,
      share:
        longest(line.platforms.filter(({ station }) => station === id)) / longest(line.platforms),
    })),
    park,
  );
  const ground = new Ground(track, plan, rivers, park);
  return {
    line,
    track,
    plan,
    gauge: gaugeOf(line),
    ground,
    land,
    rivers,
    park,
    roads: planRoads(ground),
    masts: new Masts(line, track, ground),
    stations,
  };
}

export function middleOf(track: Track, places: Place[]): Vector3 {
  return places
    .map((place) => track.beam(place.segment).pointAt((place.from_m + place.to_m) / 2))
    .reduce((sum, point) => sum.add(point), new Vector3())
    .divideScalar(places.length);
}

const along = new Vector3();
const across = new Vector3();
const upright = new Vector3();

/** Axes at a point: x along `forward`, y up, z to the right. */
export function axesAt(point: Vector3, forward: Vector3, out = new Matrix4()): Matrix4 {
  along.copy(forward).normalize();
  across.crossVectors(along, UP).normalize();
  upright.crossVectors(across, along);
  return out.makeBasis(along, upright, across).setPosition(point);
}

/** Level axes on the underside of a beam, facing the way that its offsets grow. */
export function axesOn(beam: Beam, offset_m: number): Matrix4 {
  return axesAt(beam.pointAt(offset_m), beam.tangentAt(offset_m).setY(0));
}

export function axesAlong(beam: Beam, from_m: number, to_m: number, step_m: number): Matrix4[] {
  return spread(from_m, to_m, step_m).map((offset_m) => axesOn(beam, offset_m));
}

/** A point given in those axes. */
export function spotIn(axes: Matrix4, x = 0, y = 0, z = 0): Vector3 {
  return new Vector3(x, y, z).applyMatrix4(axes);
}
