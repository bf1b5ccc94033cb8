/** Flexible-beam switches, which bend from one leg to the other. */

import { type BufferGeometry, type Matrix4, Mesh } from "three";
import type { Switch } from "../../shared/line.ts";
import { leaving, pointOn, type Track } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { addRib, sweepBeam } from "../models/beam.ts";
import { cullBeyond, groupOf, paint, Solid, shaded } from "../models/solid.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import { spread } from "../world/plan.ts";
import { axesAt, type World } from "../world/world.ts";

const BEAM = 0xf0a92e;
const JOINT = 0x5b4a2a;
const INDICATOR = { normal: 0x19d86b, reverse: 0xffe23a, moving: 0xff3030 };
const REACH_M = 2000;

function bent(track: Track, element: Switch, position: number, detected = true): BufferGeometry {
  const normal = [leaving(track.beam(element.normal), element.id)];
  const reverse = [leaving(track.beam(element.reverse), element.id)];
  const at = (along_m: number) =>
    pointOn(normal, along_m).lerp(pointOn(reverse, along_m), position);
  const row = spread(0, element.length_m, 3).map((along_m) =>
    axesAt(
      at(along_m),
      at(along_m + 0.5)
        .sub(at(along_m - 0.5))
        .setY(0),
    ),
  );
  const solid = sweepBeam(new Solid(), row, BEAM);
  for (const axes of row.slice(1, -1)) addRib(solid, axes, 0.2, 0.08, JOINT);
  const lying = !detected
    ? "moving"
    : position === 0
      ? "normal"
      : position === 1
        ? "reverse"
        : "moving";
  const heel = row[1] as Matrix4;
  solid.box(heel, [0, BEAM_HEIGHT_M + 0.6, 0], [0.14, 1.2, 0.14], JOINT);
  return solid.box(heel, [0, BEAM_HEIGHT_M + 1.5, 0], [0.6, 0.6, 0.6], INDICATOR[lying]).geometry();
}

export function switches({ line, track }: World): Layer {
  const material = paint();
  const drawn = line.switches.map((element) => ({
    element,
    position: 0,
    detected: true,
    mesh: shaded(new Mesh(bent(track, element, 0), material)),
  }));
  const object = groupOf(drawn.map(({ mesh }) => mesh));
  return {
    object,
    update(sight) {
      cullBeyond(object, sight, REACH_M);
      for (const each of drawn) {
        const position =
          Math.round((sight.moment.switches.get(each.element.id) ?? 0) * 1000) / 1000;
        const detected = !sight.moment.frame.controls.undetected_switches.includes(each.element.id);
        if ((position === each.position && detected === each.detected) || !each.mesh.visible)
          continue;
        Object.assign(each, { position, detected });
        each.mesh.geometry.dispose();
        each.mesh.geometry = bent(track, each.element, position, detected);
      }
    },
  };
}
