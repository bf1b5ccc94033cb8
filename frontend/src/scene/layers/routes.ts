/** The track that the interlocking has locked, in routes and in their overlaps. */

import { Color } from "three";
import type { Frame } from "../../shared/frame.ts";
import { INKS } from "../inks.ts";
import type { Layer } from "../layer.ts";
import { girdle, Ribbons } from "../ribbons.ts";
import type { World } from "../world/world.ts";

const [ROUTE, OVERLAP] = [new Color(INKS.routes), new Color(INKS.overlap)];

export function routes({ track }: World): Layer {
  const object = new Ribbons({ bands: [girdle(0.05, 0.36, 0.14)], far_px: 12, order: 2.9 });
  let seen: Frame | undefined;
  let shown = "";
  return {
    object,
    update(sight) {
      const { frame } = sight.moment;
      const on = sight.layers.has("routes");
      const key = on && frame !== seen ? `${frame.locked}/${frame.overlaps}` : shown;
      if (on) seen = frame;
      if (key !== shown) {
        shown = key;
        object.reset();
        for (const id of frame.overlaps) object.cover(track.beam(id), OVERLAP);
        for (const id of frame.locked) object.cover(track.beam(id), ROUTE);
      }
      object.present(sight, on);
    },
  };
}
