/** Names the selected signal, switch or section, and lets signals and switches be clicked. */

import { Group, type Vector3 } from "three";
import type { Subject } from "../../shared/selection.ts";
import type { Layer } from "../layer.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import { spotOf } from "../world/spots.ts";
import type { World } from "../world/world.ts";

const PICK_M = 1.5;
const REACH_M = 400;

export function marker(world: World): Layer {
  const { signals, switches } = world.line;
  const targets = [
    ...signals.map(({ id }): Subject => ({ kind: "signal", id })),
    ...switches.map(({ id }): Subject => ({ kind: "switch", id })),
  ].map((subject) => ({ subject, point: spotOf(world, subject)?.point as Vector3 }));
  return {
    object: new Group(),
    pick: (ray) =>
      targets
        .filter(({ point }) => ray.distanceToPoint(point) < PICK_M)
        .map(({ subject, point }) => ({ subject, distance_m: point.distanceTo(ray.origin) }))
        .filter(({ distance_m }) => distance_m < REACH_M),
    labels({ selection }) {
      const point = selection && spotOf(world, selection)?.point;
      if (!point) return [];
      const position = point.setY(point.y + BEAM_HEIGHT_M);
      return [
        { key: "marker", text: selection.id, position, look: "selected", dot: true, priority: 10 },
      ];
    },
  };
}
