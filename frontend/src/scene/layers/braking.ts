/** Every train's braking distance: a ribbon, and from near by its falling speed as a sheet. */

import { Color, Group, type Vector3 } from "three";
import { t } from "../../i18n/index.ts";
import { isSubject } from "../../shared/selection.ts";
import { pointOn } from "../../shared/track.ts";
import { INKS } from "../inks.ts";
import type { Label, Layer } from "../layer.ts";
import { Sheets } from "../models/sheets.ts";
import { Ribbons, SADDLE } from "../ribbons.ts";
import { inSight, type Way, wayOf } from "../way.ts";
import { BEAM_HEIGHT_M } from "../world/dimensions.ts";
import type { World } from "../world/world.ts";

const INK = new Color(INKS.braking);
const HEIGHT_M_PER_MPS = 0.3;
const PIECES = 16;
const MOST_SHEETS = 8;
/** Closer in, a sheet would be a wall across the picture. */
const SHEET_RANGE_M = [100, 1500] as const;

function above({ path }: Way, at_m: number, height_m: number): Vector3 {
  const point = pointOn(path, at_m);
  return point.setY(point.y + BEAM_HEIGHT_M + height_m);
}

/** As steady braking, in which the distance left goes with the square of the speed. */
function drawCurve(sheets: Sheets, way: Way, speed_mps: number): void {
  const edge = (piece: number): [Vector3, Vector3] => {
    const share = 1 - piece / PIECES;
    const at_m = way.stop_m - (way.stop_m - way.front_m) * share ** 2;
    return [above(way, at_m, 0), above(way, at_m, share * speed_mps * HEIGHT_M_PER_MPS)];
  };
  for (let piece = 1, last = edge(0); piece <= PIECES; piece++) {
    const next = edge(piece);
    sheets.put([last[0], next[0], next[1], last[1]], INK);
    last = next;
  }
}

export function braking({ track }: World): Layer {
  const ribbons = new Ribbons({ bands: SADDLE, far_px: 5, order: 5.2 });
  const sheets = new Sheets(MOST_SHEETS * PIECES, 0.45);
  sheets.renderOrder = 5.3;
  let labels: Label[] = [];
  return {
    object: new Group().add(ribbons, sheets),
    update(sight) {
      const { camera, distance_m, moment, layers, selection } = sight;
      const on = layers.has("braking");
      ribbons.reset();
      sheets.reset();
      labels = [];
      let room = distance_m > SHEET_RANGE_M[0] ? MOST_SHEETS : 0;
      for (const train of on ? moment.trains.values() : []) {
        const { id, stopping_m, speed_mps, coupling } = train.view;
        const way = stopping_m > 0 && wayOf(track, train);
        if (!way || !inSight(sight, way, way.stop_m)) continue;
        ribbons.run(way.path, way.front_m, way.stop_m, INK, camera.position);
        const position = above(way, way.stop_m, 0.5);
        // A pair has curves of its own.
        if (coupling || position.distanceTo(camera.position) > SHEET_RANGE_M[1]) continue;
        if (room-- > 0) drawCurve(sheets, way, speed_mps);
        if (!isSubject(selection, "train", id)) continue;
        const text = t("scene.stopping", { m: 10 * Math.ceil(stopping_m / 10) });
        labels.push({ key: "stopping", text, position, look: "stopping", dot: false, priority: 2 });
      }
      ribbons.present(sight, on);
    },
    labels: () => labels,
  };
}
