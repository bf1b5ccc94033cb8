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
  /** Where its bogie is on the train's path. */
  bogie_m: number;
}

const [size, front, rear, heading] = [new Vector3(), new Vector3(), new Vector3(), new Vector3()];

/** From the front to the tail. Pass the last result as `halves` to have its objects used again. */
export function halvesOf(
  { vehicle, view, path, middle_m }: PlacedTrain,
  halves: HalfCar[] = [],
): HalfCar[] {
  const half_m = doorPitch(vehicle);
  size.set(
    half_m / MODEL.length_m,
    vehicle.height_m / MODEL.height_m,
    vehicle.width_m / MODEL.width_m,
  );
  const count = 2 * vehicle.cars;
  halves.length = count;
  for (let index = 0; index < count; index++) {
    const facing = index % 2 ? -1 : 1;
    const centre_m = middle_m + vehicle.length_m / 2 - (index + (facing + 1) / 2) * half_m;
    const bogie_m = centre_m + facing * BOGIE_AT_M * size.x;
    pointOn(path, bogie_m, front);
    pointOn(path, 2 * centre_m - bogie_m, rear);
    halves[index] ??= { axes: new Matrix4(), facing, outermost: false, car: 0, door: 0, bogie_m };
    const half = halves[index] as HalfCar;
    heading.subVectors(front, rear);
    axesAt(front.lerp(rear, 0.5), heading, half.axes).scale(size);
    half.door = view.cab === 1 ? index + 1 : count - index;
    half.outermost = half.door === 1 || half.door === count;
    half.car = Math.ceil(half.door / 2);
    half.bogie_m = bogie_m;
  }
  return halves;
}

/** A bogie turns with the beam, under a car that cuts across the curve. */
export function bogieAxes({ path }: PlacedTrain, { bogie_m }: HalfCar, out: Matrix4): Matrix4 {
  heading.subVectors(pointOn(path, bogie_m + 1.2, front), pointOn(path, bogie_m - 1.2, rear));
  return axesAt(front.lerp(rear, 0.5), heading, out);
}
