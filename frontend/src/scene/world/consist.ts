/** Where the cars of a train are. Each hangs from two bogies, which follow the beam. */

import { Matrix4, Vector3 } from "three";
import type { PlacedTrain } from "../../shared/playback.ts";
import { pointOn } from "../../shared/track.ts";
import { BOGIE_AT_M, doorPitch, MODEL } from "./dimensions.ts";
import { axesAt } from "./world.ts";

export interface HalfCar {
  /** Of its model: from the middle of the car, towards its own end. */
  axes: Matrix4;
  /** 1 for the half that is ahead, -1 for the other. */
  facing: number;
  /** It has a nose. */
  outermost: boolean;
  /** These count from cab 1. */
  car: number;
  door: number;
}

/** From the front to the tail. */
export function halvesOf({ vehicle, view, path, middle_m }: PlacedTrain): HalfCar[] {
  const half_m = doorPitch(vehicle);
  const size = new Vector3(
    half_m / MODEL.length_m,
    vehicle.height_m / MODEL.height_m,
    vehicle.width_m / MODEL.width_m,
  );
  const halves: HalfCar[] = [];
  const count = 2 * vehicle.cars;
  for (let index = 0; index < vehicle.cars; index++) {
    const centre_m = middle_m + vehicle.length_m / 2 - (2 * index + 1) * half_m;
    const front = pointOn(path, centre_m + BOGIE_AT_M * size.x);
    const rear = pointOn(path, centre_m - BOGIE_AT_M * size.x);
    const heading = new Vector3().subVectors(front, rear);
    front.lerp(rear, 0.5);
    for (const facing of [1, -1]) {
      const axes = axesAt(front, facing === 1 ? heading : heading.negate(), new Matrix4());
      const door = view.cab === 1 ? halves.length + 1 : count - halves.length;
      const outermost = door === 1 || door === count;
      halves.push({ axes: axes.scale(size), facing, outermost, car: Math.ceil(door / 2), door });
    }
  }
  return halves;
}
