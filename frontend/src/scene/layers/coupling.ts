/** The link between the units of a pair, and its curves: speed as height above the beam. */

import { Color, Group, type Vector3 } from "three";
import { t } from "../../i18n/index.ts";
import { type Curve, isJoined, linkOf, pointsOf } from "../../shared/coupling.ts";
import { linkText } from "../../shared/coupling-words.ts";
import { isSubject } from "../../shared/selection.ts";
import { pointOn } from "../../shared/track.ts";
import { kmh } from "../../shared/wording.ts";
import type { Label, Layer, Sight } from "../layer.ts";
import { Sheets } from "../models/sheets.ts";
import { Strokes } from "../models/strokes.ts";
import { BEAM_HEIGHT_M, MODEL } from "../world/dimensions.ts";
import { type PlacedPair, pairsOf } from "../world/pairs.ts";
import type { World } from "../world/world.ts";

/** As in labels.css. */
const INKS = {
  follower_stop: new Color(0xe0219a),
  relative: new Color(0xe0219a),
  leader_stop: new Color(0x0a6fe8),
  absolute: new Color(0xffffff),
  firm: new Color(0xffd21f),
  changing: new Color(0xffd21f),
  broken: new Color(0xd81f2a),
};
const HEIGHT_M_PER_MPS = 2;
const PIECES = 24;
const REACH_M = 3000;
const LINK_LEVEL_M = -0.7 * MODEL.height_m;
/** Below this a unit is as good as standing, and where it would stop is not named. */
const CRAWL_MPS = 1;

function spot({ path, front_m }: PlacedPair, at_m: number, level_m: number): Vector3 {
  const point = pointOn(path, front_m + at_m);
  return point.setY(point.y + level_m);
}

function onCurve(pair: PlacedPair, at_m: number, speed_mps: number): Vector3 {
  return spot(pair, at_m, BEAM_HEIGHT_M + speed_mps * HEIGHT_M_PER_MPS);
}

function curveLabel(pair: PlacedPair, curve: Curve): Label[] {
  const { name, to_m, speed_mps } = curve;
  const label = { key: `curve ${name}`, look: `curve ${name}`, dot: false, priority: 7 };
  if (name === "relative" || name === "absolute") {
    const text = t(`pair.${name}_allows`, { kmh: kmh(speed_mps) });
    const position = onCurve(pair, ...(pointsOf(curve, 4)[1] as [number, number]));
    return [
      { ...label, text, position, sides: name === "relative" ? ["above"] : ["below", "above"] },
    ];
  }
  if (speed_mps < CRAWL_MPS) return [];
  const follower = name === "follower_stop";
  return [
    {
      ...label,
      text: t(follower ? "pair.follower_stops" : "pair.leader_stops"),
      position: spot(pair, to_m, postOf(pair, curve)),
      sides: follower ? ["below", "left"] : ["above", "left"],
    },
  ];
}

/** The level of the end of the post that marks a stop. The leader's rises clear of its curve. */
function postOf({ reach_m }: PlacedPair, { name, speed_mps }: Curve): number {
  return name === "leader_stop" ? 4 + speed_mps * HEIGHT_M_PER_MPS : -4 - reach_m / 20;
}

function labelsOf(pair: PlacedPair, { selection }: Sight): Label[] {
  const { coupling, leader, follower, gap_m } = pair;
  const selected = [leader, follower].some(({ view }) => isSubject(selection, "train", view.id));
  const link: Label = {
    key: `link ${follower.view.id}`,
    text: linkText(coupling),
    position: spot(pair, gap_m / 2, -MODEL.height_m),
    look: `link ${linkOf(coupling)}`,
    dot: false,
    sides: ["below"],
    priority: selected ? 8 : 2,
  };
  return [link, ...(selected ? pair.curves.flatMap((curve) => curveLabel(pair, curve)) : [])];
}

export function coupling({ line, track }: World): Layer {
  const most = Math.ceil(line.trains.length / 2);
  const sheets = new Sheets(most * 2 * PIECES, 0.55);
  const strokes = new Strokes(most * (3 * PIECES + 2), 3.5, 1);
  sheets.renderOrder = 7;
  strokes.renderOrder = 8;
  let pairs: PlacedPair[] = [];

  function stroke(points: Vector3[], ink: Color, dashed: boolean): void {
    points.slice(1).forEach((point, i) => {
      if (!dashed || i % 2) strokes.put(points[i] as Vector3, point, ink);
    });
  }

  function drawLink(pair: PlacedPair): void {
    const look = linkOf(pair.coupling);
    const points = Array.from({ length: PIECES + 1 }, (_, i) =>
      spot(pair, (pair.gap_m * i) / PIECES, LINK_LEVEL_M),
    );
    stroke(points, INKS[look], look !== "firm");
  }

  function drawCurve(pair: PlacedPair, curve: Curve): void {
    const { name, to_m, speed_mps } = curve;
    const points = pointsOf(curve, PIECES);
    const tops = points.map((point) => onCurve(pair, ...point));
    if (name === "relative" || name === "absolute") {
      stroke(tops, INKS[name], name === "absolute");
    } else if (speed_mps >= CRAWL_MPS) {
      const feet = points.map(([at_m]) => onCurve(pair, at_m, 0));
      for (let i = 0; i < PIECES; i++) {
        const corners = [feet[i], feet[i + 1], tops[i + 1], tops[i]];
        sheets.put(corners as Parameters<Sheets["put"]>[0], INKS[name]);
      }
      strokes.put(onCurve(pair, to_m, 0), spot(pair, to_m, postOf(pair, curve)), INKS[name]);
    }
  }

  return {
    object: new Group().add(sheets, strokes),
    update({ camera, distance_m, moment }) {
      sheets.reset();
      strokes.reset();
      // From afar, the town must not hide them.
      sheets.material.depthTest = distance_m < 120;
      strokes.material.depthTest = sheets.material.depthTest;
      pairs = pairsOf(track, moment).filter(
        (pair) => spot(pair, pair.gap_m / 2, 0).distanceTo(camera.position) < REACH_M,
      );
      for (const pair of pairs) {
        if (!isJoined(pair.coupling)) drawLink(pair);
        for (const curve of pair.curves) drawCurve(pair, curve);
      }
    },
    labels: (sight) => pairs.flatMap((pair) => labelsOf(pair, sight)),
  };
}
