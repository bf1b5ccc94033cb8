/** What a train's own systems are doing, in words. */

import { t, term } from "../i18n/index.ts";
import type { TrainView } from "./frame.ts";
import type { Line } from "./line.ts";
import { joined, noticeText, numberText } from "./wording.ts";

export function onOff(on: boolean): string {
  return t(on ? "state.on" : "state.off");
}

export function airText({ air_conditioning, air_off_cars }: TrainView): string | null {
  const cars = air_conditioning && air_off_cars.join(", ");
  return joined([onOff(air_conditioning), cars && t("state.air_off", { cars })]);
}

export function workText(train: TrainView): string | null {
  return joined([
    train.work_state && term("work_state", train.work_state),
    train.state_ordered && t("state.by_hand"),
    train.inspecting && t("state.inspection"),
    train.wash_due && t("state.wash_due"),
  ]);
}

export function sightingText({ sighted, sighted_m }: TrainView): string | null {
  const m = numberText(sighted_m ?? 0);
  return sighted && t("state.sighted", { what: term("what", sighted), m });
}

/** What its displays show and its loudspeakers say. */
export function toldText(line: Line, { notice, message, next_stop }: TrainView): string | null {
  return joined([notice && noticeText(line, notice, next_stop), message], " ");
}
