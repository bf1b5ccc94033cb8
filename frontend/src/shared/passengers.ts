/** twin/demand.py, and how crowded a train is in words. */

import { t } from "../i18n/index.ts";
import type { TrainView } from "./frame.ts";
import { numberText } from "./wording.ts";

export interface Pattern {
  passengers: number;
  centre?: string | null;
  tide?: number;
  peaks?: number[];
  peak_width_s?: number;
  peak_ratio?: number;
  from_s?: number;
  until_s?: number;
  weights?: Record<string, number>;
}

export interface Demand {
  flows?: object[];
  pattern?: Pattern | null;
}

/** `waiting` is now, and the rest of the service day so far. */
export interface StationCrowd {
  id: string;
  waiting: number;
  left_behind: number;
  boarded: number;
  alighted: number;
  waiting_s: number;
}

export interface PassengerTotals {
  entered: number;
  delivered: number;
  waiting: number;
  riding: number;
  stranded: number;
  left_behind: number;
  waiting_s: number;
  peak_load: number;
}

export type Crowding = "roomy" | "busy" | "full";

export function crowdingOf(load: number): Crowding {
  return load < 0.6 ? "roomy" : load < 0.9 ? "busy" : "full";
}

export function percentText(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function loadText({ load, passengers }: TrainView): string {
  if (passengers === null) return percentText(load);
  return t("demand.on_board", { percent: percentText(load), count: numberText(passengers) });
}
