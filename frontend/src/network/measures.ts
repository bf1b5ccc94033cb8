/** How each figure is written, and which side of its limit is the good one. */

import { numberText } from "../shared/wording.ts";
import type { Limits, Measure } from "./api.ts";

interface Form {
  unit: string;
  decimals: number;
  atLeast?: true;
}

const FORMS: Record<Measure, Form> = {
  rsrp_dbm: { unit: "dBm", decimals: 1, atLeast: true },
  sinr_db: { unit: "dB", decimals: 1, atLeast: true },
  delay_mean_ms: { unit: "ms", decimals: 1 },
  delay_p50_ms: { unit: "ms", decimals: 0 },
  delay_p95_ms: { unit: "ms", decimals: 0 },
  delay_p99_ms: { unit: "ms", decimals: 0 },
  loss: { unit: "%", decimals: 3 },
  throughput_mbps: { unit: "Mbit/s", decimals: 1, atLeast: true },
  availability: { unit: "%", decimals: 3, atLeast: true },
  handovers: { unit: "", decimals: 0 },
  handovers_in_time: { unit: "%", decimals: 1, atLeast: true },
  link_failures: { unit: "", decimals: 0 },
};

export function unitOf(measure: Measure): string {
  return FORMS[measure].unit;
}

/** In the unit that is shown: a share becomes a percentage. */
function scaled(measure: Measure, value: number): number {
  return Number((unitOf(measure) === "%" ? value * 100 : value).toPrecision(12));
}

export function valueText(measure: Measure, value: number | null): string {
  return value === null ? "–" : numberText(scaled(measure, value), FORMS[measure].decimals);
}

/** Such as "≤ 150", or "" where there is no limit. */
export function limitText(measure: Measure, limits: Limits | undefined): string {
  const limit = limits?.[measure];
  return limit == null ? "" : `${FORMS[measure].atLeast ? "≥" : "≤"} ${scaled(measure, limit)}`;
}

export function breaks(
  measure: Measure,
  value: number | null,
  limits: Limits | undefined,
): boolean {
  const limit = limits?.[measure];
  if (value === null || limit == null) return false;
  return FORMS[measure].atLeast ? value < limit : value > limit;
}
