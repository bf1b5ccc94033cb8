/** From far away a beam is thinner than a pixel, so the line is drawn as on a map. */

import { Group, MathUtils } from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { Layer } from "../layer.ts";
import { spread } from "../world/plan.ts";
import type { World } from "../world/world.ts";

export function routeMap({ track }: World): Layer {
  const ends = [...track.beams.values()].flatMap((beam) => {
    const points = spread(0, beam.length_m, 60).map((offset_m) => beam.pointAt(offset_m).toArray());
    return points.slice(1).flatMap((point, i) => [...(points[i] as number[]), ...point]);
  });
  const geometry = new LineSegmentsGeometry().setPositions(ends);
  const strokes = [
    { color: 0x12324a, width: 7 },
    { color: 0xffffff, width: 3 },
  ].map(({ color, width }, i) => {
    const stroke = new LineSegments2(
      geometry,
      new LineMaterial({ color, depthTest: false, transparent: true }),
    );
    stroke.renderOrder = 3 + i;
    return { stroke, width };
  });
  const object = new Group().add(...strokes.map(({ stroke }) => stroke));
  return {
    object,
    update({ distance_m }) {
      const share = MathUtils.smoothstep(distance_m, 900, 2000);
      object.visible = share > 0.05;
      for (const { stroke, width } of strokes) stroke.material.linewidth = width * share;
    },
  };
}
