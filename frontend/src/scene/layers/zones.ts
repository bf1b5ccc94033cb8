/** Protected zones: a red sleeve round the beams that trains are kept off. */

import { Color } from "three";
import { zoneText } from "../../shared/wording.ts";
import { INKS } from "../inks.ts";
import type { Layer } from "../layer.ts";
import { girdle, Ribbons } from "../ribbons.ts";
import type { World } from "../world/world.ts";

const INK = new Color(INKS.zones);

export function zones({ track }: World): Layer {
  const object = new Ribbons({ bands: [girdle(-0.08, 1.12, 0.2)], far_px: 9, order: 4.8 });
  let shown = "";
  return {
    object,
    update(sight) {
      const segments = [...new Set(sight.moment.frame.zones.flatMap((zone) => zone.segments))];
      if (segments.join() !== shown) {
        shown = segments.join();
        object.reset();
        for (const id of segments) object.cover(track.beam(id), INK);
      }
      object.present(sight, sight.layers.has("zones"));
    },
    labels: ({ camera, distance_m, moment }) =>
      (object.visible ? moment.frame.zones : []).flatMap((zone) => {
        const beam = track.beams.get(zone.segments[zone.segments.length >> 1] ?? "");
        const position = beam?.pointAt(beam.length_m / 2);
        if (!position || position.distanceTo(camera.position) > 500 + 7 * distance_m) return [];
        const key = `zone ${zone.cause} ${zone.subject} ${zone.id}`;
        return { key, text: zoneText(zone), position, look: "zone", dot: false, priority: 4 };
      }),
  };
}
