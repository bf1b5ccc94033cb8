/** What stands in the trains' way. It needs a scaffold to reach them: a load, or a person. */

import { Group } from "three";
import { term } from "../../i18n/index.ts";
import type { ObstacleView } from "../../shared/linked.ts";
import type { Layer } from "../layer.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { addPerson } from "../models/person.ts";
import { LAMP, ORIGIN, Solid } from "../models/solid.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import { axesOn, spotIn, type World } from "../world/world.ts";

const CAPACITY = 100;
const SCAFFOLD_M = 40;
const YELLOW = 0xf2c018;
const BEACON = 0xff5a1e;
/** The share of its colour that work lights give it at night. */
const LIT = 0.7;

function scaffold(deck_m: number): Solid {
  const solid = new Solid().finish(LAMP);
  for (const x of [-0.95, 0.95]) {
    for (const z of [-0.95, 0.95]) solid.box(ORIGIN, [x, deck_m + 0.1, z], [0.2, 0.2, 0.2], BEACON);
  }
  solid.finish(LIT).box(ORIGIN, [0, deck_m - 0.06, 0], [1.9, 0.12, 1.9], YELLOW);
  for (const x of [-0.85, 0.85]) {
    for (const z of [-0.85, 0.85]) {
      solid.box(ORIGIN, [x, deck_m - SCAFFOLD_M / 2, z], [0.1, SCAFFOLD_M, 0.1], YELLOW);
    }
    for (let y = deck_m - 2; y > deck_m - SCAFFOLD_M; y -= 2) {
      solid.box(ORIGIN, [x, y, 0], [0.08, 0.08, 1.7], YELLOW);
      solid.box(ORIGIN, [0, y, x], [1.7, 0.08, 0.08], YELLOW);
    }
  }
  return solid;
}

export function obstacles({ track, gauge }: World): Layer {
  const deck_m = gauge.floor_m;
  const load = scaffold(deck_m).box(ORIGIN, [0, deck_m + 0.8, 0], [1.5, 1.6, 1.6], 0xb5651d);
  const person = addPerson(scaffold(deck_m), ORIGIN.clone().setPosition(0, deck_m, 0), 0xff6a13);
  const batches = {
    object: new Batch(load.geometry(), PAINT, CAPACITY),
    person: new Batch(person.geometry(), PAINT, CAPACITY),
  };
  const axesOf = (each: ObstacleView) => axesOn(track.beam(each.track), each.offset_m);
  return {
    object: new Group().add(...Object.values(batches)),
    update({ moment }) {
      for (const batch of Object.values(batches)) batch.reset();
      for (const each of moment.frame.obstacles) batches[each.what].put(axesOf(each));
    },
    labels: ({ moment }) =>
      moment.frame.obstacles.map((each) => ({
        key: `obstacle ${each.fault}`,
        text: term("what", each.what),
        position: spotIn(axesOf(each), 0, BEAM_HEIGHT_M),
        look: "braked obstacle",
        dot: true,
        priority: 8,
      })),
  };
}
