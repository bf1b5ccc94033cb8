/** What a train's label says, and where it goes so that it covers no other. */

import { t, term } from "../../i18n/index.ts";
import { isUnsure, observedText } from "../../shadow/observed.ts";
import { linkText, roleText } from "../../shared/coupling-words.ts";
import type { TrainView } from "../../shared/frame.ts";
import type { Line } from "../../shared/line.ts";
import { refusalText } from "../../shared/wording.ts";
import { LATE_S } from "../../timetable/trip.ts";
import { type Box, meet } from "../layout/plane.ts";
import type { Spot } from "../layout/schematic.ts";
import { widthOf } from "./ink.ts";

export const ROW = 15;
const SIZE = 13;
const SHOWN_DELAY_S = 30;
const LONGEST_ROW = 210;
/** From the track: beyond signals and platforms. */
const OFFSET = 38;
const OVERHANG = 40;
const NOSE = 12;
/** Shifts along the track and away from it, in label sizes, in the order that they are tried. */
const SHIFTS = [0, 1, 2, 3, 4, 5, 6].flatMap((out) =>
  [0, -0.55, 0.55, -1.1, 1.1].map((along) => [along, out] as const),
);

export type Words = [text: string, look: string][];

function shortened(text: string): string {
  let kept = text;
  while (widthOf(kept, SIZE) > LONGEST_ROW) kept = kept.slice(0, -1);
  return kept === text ? text : `${kept.trimEnd()}…`;
}

function delayText(delay_s: number): string {
  const s = Math.abs(delay_s);
  return `${delay_s > 0 ? "+" : "−"}${Math.floor(s / 60)}:${String(s % 60).padStart(2, "0")}`;
}

/** Of a train without a trip. */
function dutyText({ wake_stage, inspecting, work_state }: TrainView): string {
  if (wake_stage) return term("wake_stage", wake_stage);
  if (inspecting) return t("state.inspection");
  const empty = !work_state || work_state === "service" || work_state === "out_of_service";
  return empty ? t("train.empty_run") : term("work_state", work_state);
}

function doingText({ evacuation, air_off_cars, activity, jogs, requests }: TrainView) {
  if (evacuation) return term("evacuation", evacuation);
  if (air_off_cars.length) return t("alarm.train_fire");
  if (activity === "jogging") return `${t("activity.jogging")} (${jogs})`;
  return requests && t("cab.requested", { mode: requests });
}

export function rowsOf(line: Line, train: TrainView): Words[] {
  const { id, mode, next_mode, trip, delay_s, brake, waiting, coupling } = train;
  const first: Words = [[id, "id"]];
  if (mode !== "SLEEP") {
    first.push([
      next_mode ? `${mode}→${next_mode}` : mode,
      mode === "FAM" && !next_mode ? "" : "caution",
    ]);
  }
  if (train.failed.length) first.push(["▲", "caution"]);
  const second: Words = [[shortened(trip ?? dutyText(train)), ""]];
  if (trip && Math.abs(delay_s) >= SHOWN_DELAY_S) {
    second.push([delayText(delay_s), delay_s >= LATE_S ? "caution" : ""]);
  }
  const rows = [first, second];
  const observed = observedText(train);
  if (observed) rows.push([[shortened(observed), isUnsure(train) ? "caution" : ""]]);
  if (coupling) {
    const { role, step } = coupling;
    first.push([roleText(coupling), `as-${role}`]);
    if (role === "follower")
      rows.push([[linkText(coupling), step === "broken" ? "danger" : "link"]]);
  }
  const doing = doingText(train);
  if (doing) rows.push([[doing, "caution"]]);
  if (brake) rows.push([[shortened(`◆ ${term("brake", brake)}`), "danger"]]);
  else if (waiting?.blocker === "manual_routing") {
    rows.push([[t("track.wants", { route: waiting.subject }), "reason"]]);
  } else if (waiting) rows.push([[shortened(refusalText(line, waiting)), "reason"]]);
  return rows;
}

/**
 * Gives each label in turn a box near its train, and at most `OVERHANG` beyond the tracks' sides.
 * One that must give way tries the side `lean` first. None covers one of the `trains`.
 */
export function tagPlacer(
  extent: Box,
  trains: Spot[] = [],
): (rows: Words[], spot: Spot, lean?: number) => Box {
  const taken = trains.map(
    ({ x, y }): Box => ({ left: x - NOSE, right: x + NOSE, top: y - NOSE, bottom: y + NOSE }),
  );
  return (rows, { x, y, outside }, lean = -1) => {
    const widths = rows.map((row) => widthOf(row.map(([text]) => text).join(" "), SIZE));
    const [width, height] = [Math.max(...widths) + 10, ROW * rows.length + 4];
    const boxes = SHIFTS.map(([along, out]): Box => {
      const wanted = Math.max(x - width / 2 - lean * along * width, extent.left - OVERHANG);
      const left = Math.min(wanted, extent.right + OVERHANG - width);
      const middle = y + outside * (OFFSET + height / 2 + out * (2 * ROW + 7));
      return { left, right: left + width, top: middle - height / 2, bottom: middle + height / 2 };
    });
    const box = boxes.find((box) => !taken.some((other) => meet(box, other))) ?? (boxes[0] as Box);
    taken.push(box);
    return box;
  };
}
