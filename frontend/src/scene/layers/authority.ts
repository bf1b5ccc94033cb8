/** Every train's movement authority: a ribbon on the beam, and a bar where it ends. */

import { Color, Group, Vector3 } from "three";
import { t } from "../../i18n/index.ts";
import { isSubject } from "../../shared/selection.ts";
import { pointOn } from "../../shared/track.ts";
import { INKS } from "../inks.ts";
import type { Label, Layer } from "../layer.ts";
import { girdle, Ribbons, SADDLE } from "../ribbons.ts";
import { inSight, wayOf } from "../way.ts";
import type { World } from "../world/world.ts";

const [RIBBON, BAR] = [new Color(INKS.authority), new Color(INKS.end)];
const NAMED_M = 3000;

export function authority({ track }: World): Layer {
  const ribbons = new Ribbons({ bands: SADDLE, far_px: 4, order: 5 });
  const bars = new Ribbons({ bands: [girdle(-0.15, 1.7, 0.5)], far_px: 10, order: 5.4 });
  const end = new Vector3();
  let labels: Label[] = [];
  return {
    object: new Group().add(ribbons, bars),
    update(sight) {
      const { camera, distance_m, moment, layers, selection } = sight;
      const on = layers.has("authority");
      ribbons.reset();
      bars.reset();
      labels = [];
      for (const train of on ? moment.trains.values() : []) {
        const way = wayOf(track, train);
        if (!way || way.end_m <= way.front_m || !inSight(sight, way, way.end_m)) continue;
        const { path, front_m, end_m } = way;
        ribbons.run(path, front_m, end_m, RIBBON, camera.position);
        const thick_m = Math.max(1, pointOn(path, end_m, end).distanceTo(camera.position) / 450);
        bars.run(path, end_m - thick_m, end_m, BAR, camera.position);
        if (distance_m > NAMED_M || !isSubject(selection, "train", train.view.id)) continue;
        labels.push({
          key: "authority",
          text: t("scene.authority_end"),
          position: end.clone().setY(end.y + 3),
          look: "place",
          dot: false,
          priority: 2,
        });
      }
      ribbons.present(sight, on);
      bars.present(sight, on);
    },
    labels: () => labels,
  };
}
