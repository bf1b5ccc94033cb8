/** The depot: a roof and a walkway for each stabling berth, and the wash plant. */

import { t } from "../../i18n/index.ts";
import type { Berth } from "../../shared/line.ts";
import type { Layer } from "../layer.ts";
import { cullBeyond, glass, groupOf, paint, rectangle, Tiles } from "../models/solid.ts";
import { axesAlong, axesOn, middleOf, spotIn, type World } from "../world/world.ts";

const FRAME = 0xe8ebed;
const BLUE = 0x2c6fa8;
const ROOF_M = 3.1;
const HALF_BAY_M = 2.45;
const REACH_M = 5000;
/** Berths further apart than this belong to different depots. */
const DEPOT_RADIUS_M = 600;

function addShed(world: World, berth: Berth, solids: Tiles, panes: Tiles): void {
  const beam = world.track.beam(berth.segment);
  const row = axesAlong(
    beam,
    Math.max(0, berth.from_m - 10),
    Math.min(beam.length_m, berth.to_m + 10),
    21,
  );
  const middle = axesOn(beam, (berth.from_m + berth.to_m) / 2);
  const solid = solids.at(middle);
  panes.at(middle).sweep(
    row,
    [
      [-HALF_BAY_M, ROOF_M],
      [0, ROOF_M + 0.9],
      [HALF_BAY_M, ROOF_M],
    ],
    0xa9d6ee,
  );

  for (const axes of row) {
    solid.box(axes, [0, ROOF_M - 0.12, 0], [0.25, 0.2, 2 * HALF_BAY_M], FRAME);
    solid.box(axes, [0, ROOF_M - 0.45, 0], [0.16, 2.6, 0.16], FRAME);
  }
  // The inspection deck lies under the cars, on legs of its own.
  const deck = -world.gauge.depth_m - 0.9;
  solid.sweep(
    row,
    rectangle(-1.7, 1.7, deck - 0.3, deck),
    [0x8e979e, 0xe6c043, 0x8e979e, 0xe6c043],
  );
  for (const axes of row) {
    const top = spotIn(axes);
    solid.post(axes, 0, 0, [world.ground.heightAt(top) - 1, top.y + deck - 0.3], 0.5, FRAME);
  }
}

function addWash({ track, gauge }: World, berth: Berth, solids: Tiles): void {
  const middle_m = (berth.from_m + berth.to_m) / 2;
  for (const axes of axesAlong(track.beam(berth.segment), middle_m - 9, middle_m + 9, 6)) {
    const solid = solids.at(axes);
    const z = gauge.halfWidth_m + 0.45;
    solid.box(axes, [0, 1.7, 0], [0.9, 0.5, 2 * z + 0.9], BLUE);
    for (const side of [-1, 1]) {
      solid.box(axes, [0, 0.4, side * z], [0.2, 2.2, 0.2], BLUE);
      solid.box(
        axes,
        [0, -gauge.depth_m / 2 - 0.4, side * z],
        [0.7, gauge.depth_m - 0.6, 0.7],
        0x35c3e8,
      );
    }
  }
}

export function depot(world: World): Layer {
  const [solids, panes] = [new Tiles(), new Tiles()];
  const depots: Berth[][] = [];
  for (const berth of world.line.berths) {
    if (berth.kind === "wash") addWash(world, berth, solids);
    if (berth.kind !== "stabling") continue;
    addShed(world, berth, solids, panes);
    const spot = middleOf(world.track, [berth]);
    const home = depots.find(
      (berths) => middleOf(world.track, berths).distanceTo(spot) < DEPOT_RADIUS_M,
    );
    if (home) home.push(berth);
    else depots.push([berth]);
  }
  const tops = depots.map((berths) => middleOf(world.track, berths));
  for (const top of tops) top.y += 10;
  const object = groupOf([...solids.meshes(paint()), ...panes.meshes(glass(0.22))]);
  return {
    object,
    update: (sight) => cullBeyond(object, sight, REACH_M),
    labels: ({ camera, distance_m }) =>
      tops
        .filter((top) => top.distanceTo(camera.position) < 150 + 7 * distance_m)
        .map((position, i) => ({
          key: `depot ${i}`,
          text: t("scene.depot"),
          position,
          look: "place",
          dot: true,
          priority: 4,
        })),
  };
}
