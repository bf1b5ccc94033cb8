/** A stabling hall over a group of parallel berths. Its roof is mostly glass, so that trains show. */

import type { Matrix4 } from "three";
import type { Hall } from "../world/halls.ts";
import { spread } from "../world/plan.ts";
import { spotIn, type World } from "../world/world.ts";
import { LAMP, type Profile, rectangle } from "./solid.ts";
import type { Fabric } from "./station.ts";

const FRAME = 0xe8ebed;
const CLADDING = 0xcfd6da;
const BLUE = 0x2c6fa8;
const GLAZING = 0xa9d6ee;
const EAVES_M = 3.2;
const RIDGE_M = 5.2;
const BAY_M = 11;

export function addHall(world: World, { axes, box, roads }: Hall, { solid, panes }: Fabric): void {
  const { ground, gauge, plan } = world;
  const { min, max } = box;
  const at = (x: number): Matrix4 => axes.clone().setPosition(spotIn(axes, x));
  const ends = [at(min.x), at(max.x)];
  const frames = spread(min.x, max.x, BAY_M);
  const deck = -gauge.depth_m - 0.9;
  const street = ground.heightAt(spotIn(axes)) - spotIn(axes).y;
  panes.finish(0.3, 0.6);

  // A saw-tooth roof of glass.
  const valleys = spread(min.z, max.z, BAY_M);
  valleys.slice(1).forEach((right, i) => {
    const left = valleys[i] as number;
    const ridge = left + (right - left) * 0.75;
    const slope = (
      a: number,
      high_a: number,
      b: number,
      high_b: number,
      thick_m: number,
    ): Profile => [
      [a, high_a + thick_m],
      [b, high_b + thick_m],
      [b, high_b - thick_m],
      [a, high_a - thick_m],
    ];
    panes.sweep(ends, slope(left, EAVES_M, ridge, RIDGE_M, 0.02), GLAZING);
    panes.sweep(ends, slope(ridge, RIDGE_M, right, EAVES_M, 0.02), GLAZING);
    solid
      .finish(0.1)
      .sweep(ends, rectangle(ridge - 0.3, ridge + 0.3, RIDGE_M - 0.1, RIDGE_M + 0.2), BLUE);
    solid.sweep(ends, rectangle(right - 0.35, right + 0.35, EAVES_M - 0.1, EAVES_M + 0.25), FRAME);
    for (const x of spread(min.x, max.x, 2.5 * BAY_M)) {
      solid
        .finish(0.3)
        .sweep([at(x - 0.12), at(x + 0.12)], slope(left, EAVES_M, ridge, RIDGE_M, 0.16), FRAME);
    }
    const gable: Profile = [
      [left, EAVES_M],
      [ridge, RIDGE_M],
      [right, EAVES_M],
      [right, 2.5],
      [left, 2.5],
    ];
    for (const x of [min.x, max.x]) solid.sweep([at(x - 0.2), at(x + 0.2)], gable, CLADDING);
    solid.finish(LAMP).sweep(ends, rectangle(ridge - 1.2, ridge - 1, 4.3, 4.4), 0xeaf6ff);
  });

  // The inspection floor lies under the cars, with a marked lane for each.
  const size = [max.x - min.x, deck - street + 2, max.z - min.z] as const;
  const [x, z] = [(min.x + max.x) / 2, (min.z + max.z) / 2];
  solid.finish(0.05).box(axes, [x, deck - 0.1 - size[1] / 2, z], size, CLADDING);
  solid.finish(0.8).box(axes, [x, deck - 0.3, z], [size[0] + 0.5, 0.6, size[2] + 0.5], 0x8b959c);
  for (const road of roads)
    solid.sweep(ends, rectangle(road - 1.5, road + 1.5, deck, deck + 0.12), 0x4f8f78);
  for (const side of [min.z, max.z]) {
    frames.slice(1).forEach((to, i) => {
      const from = frames[i] as number;
      const bay = [at(from), at(to)];
      const middle = (from + to) / 2;
      solid
        .finish(0.75, 0.6)
        .box(axes, [middle, street + 5.4, side], [to - from - 2.5, 1.3, 0.2], 0x7f9aa8);
      if (i % 2) solid.finish(0.15).box(axes, [middle, street + 1.5, side], [4.5, 5, 0.24], BLUE);
      if (
        [from, to].some(
          (end) => plan.near(spotIn(axes, end, 0, side), gauge.halfWidth_m + 0.6).length,
        )
      )
        return;
      panes.sweep(bay, rectangle(side - 0.03, side + 0.03, deck + 1.2, 1.6), GLAZING);
      solid.finish(0.2).sweep(bay, rectangle(side - 0.1, side + 0.1, 1.6, EAVES_M), BLUE);
      solid.sweep(bay, rectangle(side - 0.1, side + 0.1, deck, deck + 1.2), CLADDING);
      for (const end of [from + 0.15, to - 0.15]) {
        solid.box(axes, [end, (street + EAVES_M) / 2, side], [0.3, EAVES_M - street, 0.6], FRAME);
      }
    });
  }
}
