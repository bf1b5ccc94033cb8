/** Where the camera of a call-up is mounted, and what it looks at. */

import { MathUtils, type Matrix4, type Vector3 } from "three";
import { isShed, longestIn, sectorAt } from "../shared/line.ts";
import type { CallUp } from "../shared/linked.ts";
import type { Moment, PlacedTrain } from "../shared/playback.ts";
import { halvesOf } from "./world/consist.ts";
import { MODEL, SALOON_M } from "./world/dimensions.ts";
import { doorwayAxes } from "./world/spots.ts";
import { axesOn, spotIn, type World } from "./world/world.ts";

export interface Mount {
  eye: Vector3;
  target: Vector3;
  /** Vertical, in degrees. */
  fov: number;
}

const BACK_M = 26;
const FRONT_FOV = 32;
const ZOOMED_TO_M = 12;

/** Under the ceiling at the rear of a car, looking along it. */
function inCar(train: PlacedTrain, car: number): Mount | null {
  const half = halvesOf(train).findLast((each) => each.car === car);
  if (!half) return null;
  const end_m = SALOON_M[half.outermost ? "nose" : "gangway"];
  return {
    eye: spotIn(half.axes, end_m - 0.25, -1.25, 0.3),
    target: spotIn(half.axes, end_m - 6, -2.6, 0),
    fov: 62,
  };
}

/** It turns to an obstacle that the train has sighted, and zooms in. */
function atFront({ track }: World, { frame }: Moment, train: PlacedTrain): Mount {
  const axes = halvesOf(train)[0]?.axes as Matrix4;
  const eye = spotIn(axes, MODEL.length_m, -2);
  const ahead = spotIn(axes, MODEL.length_m + 40, -2);
  const [sighted] = frame.obstacles
    .filter(({ what }) => what === train.view.sighted)
    .map((each) => spotIn(axesOn(track.beam(each.track), each.offset_m), 0, -2))
    .sort((a, b) => a.distanceTo(ahead) - b.distanceTo(ahead));
  if (!sighted) return { eye, target: ahead, fov: FRONT_FOV };
  const fov = MathUtils.radToDeg(ZOOMED_TO_M / sighted.distanceTo(eye));
  return { eye, target: sighted, fov: Math.min(fov, FRONT_FOV) };
}

/** A platform from one end, a shed from outside its door, and other track from below. */
function onTrack(world: World, { section, track, offset_m }: CallUp): Mount | null {
  const { line, gauge } = world;
  const segment = line.segments.find(({ id }) => id === track) ?? longestIn(line, [section ?? ""]);
  if (!segment) return null;
  const beam = world.track.beam(segment.id);
  const platform = line.platforms.find((each) => each.segment === segment.id);
  const sector = sectorAt(line, segment.section);
  const [doorway] = sector && isShed(sector) ? doorwayAxes(world, sector) : [];
  if (platform) {
    const z = (platform.side === "right" ? 1 : -1) * gauge.halfWidth_m;
    const axes = axesOn(beam, platform.to_m);
    return {
      eye: spotIn(axes, 1, gauge.floor_m + 3, z + Math.sign(z) * 2.2),
      target: spotIn(axes, -16, gauge.floor_m + 1, z + Math.sign(z) * 0.6),
      fov: 44,
    };
  }
  if (doorway) {
    return {
      eye: spotIn(doorway, 14, -gauge.depth_m - 0.5),
      target: spotIn(doorway, 0, -2),
      fov: 42,
    };
  }
  const at_m = offset_m ?? beam.length_m / 2;
  const eye = spotIn(axesOn(beam, at_m - BACK_M), 0, -gauge.depth_m - 1.5);
  return { eye, target: spotIn(axesOn(beam, at_m), 0, -gauge.depth_m), fov: 42 };
}

export function mountOf(world: World, moment: Moment, callUp: CallUp): Mount | null {
  if (!callUp.train) return onTrack(world, callUp);
  const train = moment.trains.get(callUp.train);
  if (!train) return null;
  return callUp.car ? inCar(train, callUp.car) : atFront(world, moment, train);
}
