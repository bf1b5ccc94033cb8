/** The grade of the signal on the beams: a sleeve from near by, and a line from afar. */

import { BufferGeometry, Color, Group, Mesh, MeshBasicMaterial } from "three";
import { GRADES, gradeAt } from "../../shared/radio.ts";
import type { Layer, RadioSight } from "../layer.ts";
import { rectangle, Solid } from "../models/solid.ts";
import { Strokes } from "../models/strokes.ts";
import { rigidPart } from "../ribbons.ts";
import { BEAM_HEIGHT_M, BEAM_WIDTH_M } from "../world/dimensions.ts";
import { axesAlong, type World } from "../world/world.ts";

const INKS = GRADES.map(({ ink }) => new Color(ink));
const OUT = BEAM_WIDTH_M / 2 + 0.06;
const SLEEVE = rectangle(-OUT, OUT, 0.45, BEAM_HEIGHT_M + 0.06);
const SLEEVE_STEP_M = 7;
const SLEEVE_REACH_M = 900;

export function coverage({ line, track }: World): Layer {
  const sleeve = new Mesh(new BufferGeometry(), new MeshBasicMaterial({ vertexColors: true }));
  const object = new Group().add(sleeve);
  let strokes: Strokes | undefined;
  let shown: RadioSight["coverage"] = null;

  function rebuild({ carrier, segments }: NonNullable<RadioSight["coverage"]>): void {
    const points = segments.reduce((sum, { km }) => sum + km.length, 0);
    if (!strokes) {
      strokes = new Strokes(points, 4.5, 1);
      strokes.renderOrder = 4.5; // over the route map, and under the authority
      object.add(strokes);
    }
    strokes.reset();
    const solid = new Solid();
    for (const signal of segments) {
      const beam = track.beams.get(signal.segment);
      if (!beam) continue;
      const [first_m, last_m] = rigidPart(line, beam);
      const step_m = beam.length_m / signal.km.length;
      for (let point = 0; point < signal.km.length; point++) {
        const ink = INKS[gradeAt(signal, carrier, point)] as Color;
        const [from_m, to_m] = [point * step_m, (point + 1) * step_m];
        const [from, to] = [beam.pointAt(from_m), beam.pointAt(to_m)];
        strokes.put(from.setY(from.y + 1), to.setY(to.y + 1), ink);
        const part = [Math.max(from_m, first_m), Math.min(to_m, last_m)] as const;
        if (part[0] >= part[1]) continue;
        solid.sweep(axesAlong(beam, ...part, SLEEVE_STEP_M), SLEEVE, ink.getHex());
      }
    }
    sleeve.geometry.dispose();
    sleeve.geometry = solid.geometry();
  }

  return {
    object,
    update({ distance_m, radio }) {
      if (radio.coverage && radio.coverage !== shown) rebuild(radio.coverage);
      shown = radio.coverage;
      object.visible = shown !== null;
      sleeve.visible = distance_m < SLEEVE_REACH_M;
      // The line runs inside the sleeve, and shows only where the beam is thinner than it.
      if (strokes) strokes.material.depthTest = sleeve.visible;
    },
  };
}
