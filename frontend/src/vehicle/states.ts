/** A train's states as twin/maintenance/vehicle_states.py has them, and their words. */

import { codesOf, type Family, term } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { noticeText, numberText, placeText } from "../shared/wording.ts";

export interface Cell {
  value: string | number | boolean | null;
  abnormal?: boolean;
  car?: number;
  asset?: string;
  mark?: string;
}

export interface Row {
  item: string;
  cells: Cell[];
  unit?: string;
  decimals?: number;
  words?: string;
}

export interface States {
  train: string;
  cars: number;
  systems: Record<string, Row[]>;
}

export function getStates(twin: string, train: string): Promise<States> {
  return get(`twins/${encodeURIComponent(twin)}/vehicles/${encodeURIComponent(train)}`);
}

export function isAbnormal({ cells }: Row): boolean {
  return cells.some(({ abnormal }) => abnormal);
}

export function itemText({ item }: Row): string {
  return term(codesOf("quantity").includes(item) ? "quantity" : "vehicle_item", item);
}

/** `nextStop` completes an announcement. */
export function cellText(line: Line, row: Row, { value }: Cell, nextStop?: string): string {
  if (value === null) return "–";
  if (typeof value === "number") return numberText(value, row.decimals);
  if (typeof value === "boolean") return term("value", String(value));
  if (row.words === "place") return placeText(line, value);
  if (row.words === "notice") return noticeText(line, value, nextStop);
  return term((row.words ?? "vehicle_word") as Family, value);
}
