/** A line from a train to the cell that serves it on each network. */

import { Color, Group, Vector3 } from "three";
import { isSubject } from "../../shared/desk.ts";
import { NETWORK_INK, NETWORKS } from "../../shared/radio.ts";
import { pointOn } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { Strokes } from "../models/strokes.ts";
import { HANG_M } from "../world/dimensions.ts";
import type { World } from "../world/world.ts";

const INKS = NETWORKS.map((network) => new Color(NETWORK_INK[network]));
/** The antennas are drawn on the roof, this far behind the nose. */
const SET_BACK_M = 4;

export function links({ line, masts }: World): Layer {
  const antennas = new Map(
    masts.all.flatMap(({ cells, antenna }) => cells.map(({ id }) => [id, antenna] as const)),
  );
  const strokes = new Strokes(NETWORKS.length * line.trains.length, 2, 0.9);
  strokes.renderOrder = 6;
  const roof = new Vector3();
  return {
    object: new Group().add(strokes),
    update({ distance_m, moment, radio, selection }) {
      strokes.reset();
      strokes.material.depthTest = distance_m < 900;
      for (const { view, path, middle_m, vehicle } of moment.trains.values()) {
        if (!radio.links && !(radio.masts && isSubject(selection, "train", view.id))) continue;
        pointOn(path, middle_m + vehicle.length_m / 2 - SET_BACK_M, roof).y -= HANG_M;
        INKS.forEach((ink, i) => {
          const cell = view.cells[i] ?? "";
          const antenna = antennas.get(cell);
          if (antenna && !moment.frame.cells_down.includes(cell)) strokes.put(roof, antenna, ink);
        });
      }
    },
  };
}
