/** Whether buildings and piers stand in the camera's way. */

import { Box3, type Matrix4, Ray, Vector3 } from "three";
import type { Layer } from "./layer.ts";

/** The camera keeps this far from a wall, which is more than its near plane reaches. */
const ELBOW_M = 1.5;
/** What is thinner than this is a column. It hides little, and a moving camera soon passes it. */
const SLENDER_M = 4;
/** From further off, only this stretch next to the target is checked. The rest is above the roofs. */
const LONGEST_M = 700;
const SLACK_M = 30;
/** The lines of sight to a wide subject are closer together than a tower is wide. */
const FAN_M = 20;
const POINT = new Vector3();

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
const [ray, local] = [new Ray(), new Ray()];
const [spot, midway, aim] = [new Vector3(), new Vector3(), new Vector3()];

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

/** The solids round a spot, which are looked up again when that has moved. */
class Neighbourhood {
  private readonly layers: Pick<Layer, "solids">[];
  private readonly middle = new Vector3();
  private radius_m = -1;
  private near: Block[] = [];

  constructor(layers: Pick<Layer, "solids">[]) {
    this.layers = layers;
  }

  around(middle: Vector3, radius_m: number): Block[] {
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

export class Sightlines {
  private readonly beside: Neighbourhood;
  private readonly between: Neighbourhood;

  constructor(layers: Pick<Layer, "solids">[]) {
    this.beside = new Neighbourhood(layers);
    this.between = new Neighbourhood(layers);
  }

  /** Whether the eye is in a solid, or so close that it would look into it. */
  inside(eye: Vector3): boolean {
    return this.beside
      .around(eye, 0)
      .some(
        ({ centre, radius_m, padded, inverse }) =>
          centre.distanceToSquared(eye) < radius_m ** 2 &&
          padded.containsPoint(spot.copy(eye).applyMatrix4(inverse)),
      );
  }

  /**
   * Whether a building, or with `columns` a pier too, stands between the eye and the target, or
   * any part of a subject that reaches `wing` to either side of it.
   */
  hidden(eye: Vector3, target: Vector3, columns = false, wing = POINT): boolean {
    const half_m = Math.min(eye.distanceTo(target), LONGEST_M) / 2;
    midway.subVectors(eye, target).setLength(half_m).add(target);
    const near = this.between.around(midway, half_m + wing.length());
    const steps = Math.ceil(wing.length() / FAN_M);
    for (let step = -steps; step <= steps; step++) {
      aim.copy(target).addScaledVector(wing, step / (steps || 1));
      if (this.crosses(near, eye, aim, columns)) return true;
    }
    return false;
  }

  private crosses(near: Block[], eye: Vector3, target: Vector3, columns: boolean): boolean {
    ray.origin.copy(eye);
    ray.lookAt(target);
    return near.some((block) => {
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
}
