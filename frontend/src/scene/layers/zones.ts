/** Protected zones: a red sleeve round the beams that trains are kept off. */

import { BufferGeometry, Mesh, MeshBasicMaterial } from "three";
import type { Layer } from "../layer.ts";
import { rectangle, Solid } from "../models/solid.ts";
import { BEAM_HEIGHT_M, BEAM_WIDTH_M } from "../world/dimensions.ts";
import { axesAlong, type World } from "../world/world.ts";

const OUT_M = BEAM_WIDTH_M / 2 + 0.2;
const SLEEVE = rectangle(-OUT_M, OUT_M, -0.08, BEAM_HEIGHT_M + 0.08);

export function zones({ track }: World): Layer {
  const glow = { color: 0xff2a2a, transparent: true, opacity: 0.55, depthWrite: false };
  const object = new Mesh(new BufferGeometry(), new MeshBasicMaterial(glow));
  let shown = "";
  return {
    object,
    update({ moment }) {
      const segments = [...new Set(moment.frame.zones.flatMap((zone) => zone.segments))];
      object.visible = segments.length > 0;
      if (segments.join() === shown) return;
      shown = segments.join();
      const solid = new Solid();
      for (const beam of segments.map((id) => track.beam(id))) {
        solid.sweep(axesAlong(beam, 0, beam.length_m, 8), SLEEVE, 0xffffff);
      }
      object.geometry.dispose();
      object.geometry = solid.geometry();
    },
  };
}
