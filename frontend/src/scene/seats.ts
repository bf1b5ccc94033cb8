/** The cameras that keep to one spot: at the front of a train, and on a platform. */

import { MathUtils, Spherical, Vector3 } from "three";
import type { Platform } from "../shared/line.ts";
import type { Moment, PlacedTrain } from "../shared/playback.ts";
import { pointOn } from "../shared/track.ts";
import type { Shot, Window } from "./shots.ts";
import { axesOn, spotIn, type World } from "./world/world.ts";

const LOOK_M = 45;
/** A little above a standing passenger's eyes, to see over the others. */
const EYE_M = 2.3;

/** The vertical angle at which the window is `across` degrees wide, within what looks natural. */
function fovFor(window: Window, across: number): number {
  const half = Math.atan(Math.tan(MathUtils.degToRad(across / 2)) / window.width);
  return MathUtils.clamp(MathUtils.radToDeg(2 * half), 50, 85);
}

function seated(seat: NonNullable<Shot["seat"]>): Shot {
  return { target: new Vector3(), orbit: new Spherical(), seat };
}

/** Just before the windscreen, looking the way that the leading car points. */
export function cabShot(window: Window, { view: { id } }: PlacedTrain): Shot {
  const fov = fovFor(window, 62);
  return seated((moment) => {
    const train = moment.trains.get(id);
    if (!train) return null;
    const { path, middle_m, vehicle } = train;
    const front_m = middle_m + vehicle.length_m / 2;
    const eye = pointOn(path, front_m + 0.2);
    const ahead = pointOn(path, front_m - 10).sub(eye);
    eye.y -= 0.65 * vehicle.height_m;
    return { eye, target: ahead.setLength(-LOOK_M).add(eye), fov };
  });
}

/** From the end at which trains stop, along the doors towards those that come in. */
export function platformShot({ track, gauge }: World, window: Window, platform: Platform): Shot {
  const beam = track.beam(platform.segment);
  const forward = beam.segment.traffic === "backward" ? -1 : 1;
  const axes = axesOn(beam, forward === 1 ? platform.to_m : platform.from_m);
  const side = platform.side === "right" ? 1 : -1;
  const seat = {
    eye: spotIn(axes, -0.5 * forward, gauge.floor_m + EYE_M, side * (gauge.halfWidth_m + 2)),
    target: spotIn(axes, -28 * forward, gauge.floor_m + 1.6, -side * 2.5),
    fov: fovFor(window, 62),
  };
  return seated(() => seat);
}

/** Of some platforms, the one with a train at it, or else the one that the next will come to. */
export function busiest(platforms: Platform[], { frame }: Moment): Platform | undefined {
  const due_t = ({ id }: Platform) =>
    frame.trains.some((train) => train.platform === id)
      ? -1
      : (frame.platforms.find((each) => each.id === id)?.next?.[0]?.arrives_t ?? Number.MAX_VALUE);
  return platforms.toSorted((a, b) => due_t(a) - due_t(b))[0];
}
