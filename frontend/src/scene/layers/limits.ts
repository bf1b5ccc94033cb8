/** Speed limits, the line's own and temporary ones: a rail above the beam, with signs. */

import { Color } from "three";
import { t } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Segment } from "../../shared/line.ts";
import { INKS, LIMIT_BANDS } from "../inks.ts";
import type { Label, Layer } from "../layer.ts";
import { Ribbons, rigidPart } from "../ribbons.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import type { World } from "../world/world.ts";

/** Clear of the piers' arms. */
const LEVEL_M = BEAM_HEIGHT_M + 1.3;
const SIGN_REACH_M = 900;

export function limits({ line, track }: World): Layer {
  const object = new Ribbons({
    bands: [[-0.3, 0.3, LEVEL_M, LEVEL_M + 0.3]],
    far_px: 17,
    order: 2.7,
  });
  let shown: string | undefined;
  let signs: Label[] = [];

  function rebuild({ controls }: Frame): void {
    const limitOf = ({ section, limit_kmh }: Segment) =>
      Math.min(limit_kmh, controls.limits_kmh[section] ?? Infinity);
    object.reset();
    signs = [];
    for (const beam of track.beams.values()) {
      const { segment } = beam;
      const kmh = limitOf(segment);
      const temporary = kmh < segment.limit_kmh;
      const ink = temporary ? INKS.temporary : LIMIT_BANDS.find((band) => kmh >= band.kmh)?.ink;
      object.cover(beam, new Color(ink), rigidPart(line, beam));
      const backward = segment.traffic === "backward";
      const before = track.onward({ beam, direction: backward ? 1 : -1 });
      if (before.some((leg) => limitOf(leg.beam.segment) === kmh)) continue;
      const position = beam.pointAt(backward ? beam.length_m : 0);
      signs.push({
        key: `limit ${segment.id}`,
        text: String(Math.round(kmh)),
        position: position.setY(position.y + LEVEL_M),
        look: temporary ? "limit temporary" : "limit",
        dot: false,
        priority: temporary ? 6 : 2,
      });
    }
  }

  return {
    object,
    update(sight) {
      const on = sight.layers.has("limits");
      const key = on ? JSON.stringify(sight.moment.frame.controls.limits_kmh) : shown;
      if (key !== shown) rebuild(sight.moment.frame);
      shown = key;
      object.present(sight, on);
    },
    labels: ({ camera }) =>
      (object.visible ? signs : []).flatMap((sign) => {
        if (sign.priority > 2)
          return { ...sign, text: t("scene.temporary_limit", { kmh: sign.text }) };
        return sign.position.distanceTo(camera.position) < SIGN_REACH_M ? sign : [];
      }),
  };
}
