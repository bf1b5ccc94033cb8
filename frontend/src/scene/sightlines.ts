/** Whether buildings and piers stand in the camera's way. */

import { Box3, type Matrix4, Ray, Vector3 } from "three";
import type { Layer } from "./layer.ts";

/** The camera keeps this far from a wall, which is more than its near plane reaches. */
const ELBOW_M = 1.5;
/** What is thinner than this is a column. It hides little, and a moving camera soon passes it. */
const SLENDER_M = 4;
/** From further off, only the stretch of the line of sight next to the camera is checked. */
const LONGEST_M = 700;
const SLACK_M = 30;

interface Block {
  inverse: Matrix4;
  /** In the axes of the unit cube. */
  padded: Box3;
  centre: Vector3;
  radius_m: number;
  slender: boolean;
}

const CUBE = new Box3(new Vector3(-0.5, -0.5, -0.5), new Vector3(0.5, 0.5, 0.5));
const blocks = new WeakMap<Matrix4, Block>();
const [ray, local, spot] = [new Ray(), new Ray(), new Vector3()];

function blockOf(matrix: Matrix4): Block {
  let block = blocks.get(matrix);
  if (!block) {
    const size = new Vector3().setFromMatrixScale(matrix);
    block = {
      inverse: matrix.clone().invert(),
      padded: CUBE.clone().expandByVector(new Vector3().setScalar(ELBOW_M).divide(size)),
      centre: new Vector3().setFromMatrixPosition(matrix),
      radius_m: size.length() / 2 + 2 * ELBOW_M,
      slender: Math.max(size.x, size.z) < SLENDER_M,
    };
    blocks.set(matrix, block);
  }
  return block;
}

export class Sightlines {
  private readonly layers: Pick<Layer, "solids">[];
  private readonly middle = new Vector3();
  private radius_m = -1;
  private near: Block[] = [];

  constructor(layers: Pick<Layer, "solids">[]) {
    this.layers = layers;
  }

  /** Whether the eye is in a solid, or so close that it would look into it. */
  inside(eye: Vector3): boolean {
    return this.around(eye, 0).some(
      ({ centre, radius_m, padded, inverse }) =>
        centre.distanceToSquared(eye) < radius_m ** 2 &&
        padded.containsPoint(spot.copy(eye).applyMatrix4(inverse)),
    );
  }

  /** Whether a building, or with `columns` a pier too, stands between the eye and the target. */
  hidden(eye: Vector3, target: Vector3, columns = false): boolean {
    const length_m = Math.min(eye.distanceTo(target), LONGEST_M);
    ray.origin.copy(eye);
    ray.lookAt(target);
    return this.around(ray.at(length_m / 2, new Vector3()), length_m / 2).some((block) => {
      if (block.slender && !columns) return false;
      if (ray.distanceSqToPoint(block.centre) > block.radius_m ** 2) return false;
      // What the target itself is in, such as a shed, cannot be got round.
      if (block.padded.containsPoint(spot.copy(target).applyMatrix4(block.inverse))) return false;
      const hit = local.copy(ray).applyMatrix4(block.inverse).intersectBox(block.padded, spot);
      if (!hit) return false;
      const reached = hit.distanceTo(local.origin);
      return reached < spot.copy(target).applyMatrix4(block.inverse).distanceTo(local.origin);
    });
  }

  private around(middle: Vector3, radius_m: number): Block[] {
    if (middle.distanceTo(this.middle) + radius_m > this.radius_m) {
      this.middle.copy(middle);
      this.radius_m = radius_m + SLACK_M;
      this.near = this.layers
        .flatMap((layer) => layer.solids?.(middle, this.radius_m + SLACK_M) ?? [])
        .map(blockOf);
    }
    return this.near;
  }
}
