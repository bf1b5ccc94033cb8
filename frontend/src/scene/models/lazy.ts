/** Parts of the scene that are built when they first come into sight, and hidden beyond a reach. */

import { Group, type Object3D, Sphere, type Vector3 } from "three";
import type { Sight } from "../layer.ts";

interface Part {
  bounds: Sphere;
  reach_m: number;
  build(): Object3D;
  object?: Object3D;
}

/** This near, a part may cast a shadow into the picture from outside it. */
const AT_HAND_M = 100;

export class Lazy extends Group {
  private readonly parts: Part[] = [];

  /** Quality scales the reach. */
  plan(centre: Vector3, radius_m: number, reach_m: number, build: () => Object3D): void {
    this.parts.push({ bounds: new Sphere(centre, radius_m), reach_m, build });
  }

  update({ camera, frustum, quality }: Sight): void {
    for (const part of this.parts) {
      const distance_m = part.bounds.distanceToPoint(camera.position);
      const wanted =
        distance_m < AT_HAND_M ||
        (distance_m < part.reach_m * quality.reach && frustum.intersectsSphere(part.bounds));
      if (wanted && !part.object) {
        part.object = part.build();
        this.add(part.object);
      }
      if (part.object) part.object.visible = wanted;
    }
  }
}
