/** The network's states and faults, in the reader's language. */

import { t, term } from "../i18n/index.ts";
import type { Fault } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { numberText, placeText } from "../shared/wording.ts";
import type { NetworkHealth } from "./api.ts";

export const CONDITIONS = ["working", "failed", "cut_off", "jammed", "overloaded"] as const;
export type Condition = (typeof CONDITIONS)[number];

/** For those who cannot tell the colours apart. */
export const SIGNS: Record<Condition, string> = {
  working: "",
  failed: "✕",
  cut_off: "–",
  jammed: "≈",
  overloaded: "▲",
};

export function conditionText(condition: Condition): string {
  return term("element_state", condition);
}

/** The worst that is true of each element. A cell fails with its site. */
export function conditionsOf(line: Line, { elements, cells }: NetworkHealth) {
  const conditions = new Map<string, Condition>(elements.map(({ id, state }) => [id, state]));
  for (const { id, site } of line.cells) {
    if (conditions.get(site) === "failed") conditions.set(id, "failed");
  }
  for (const { id, jammed, load } of cells) {
    if (conditions.get(id) !== "working") continue;
    if (jammed || load >= 1) conditions.set(id, jammed ? "jammed" : "overloaded");
  }
  return conditions;
}

export function percentText(share: number, decimals = 0): string {
  return `${numberText(share * 100, decimals)}%`;
}

/** What a fault befalls, and how badly. */
export function faultText(line: Line, fault: Fault): string {
  const { element, cell, station, train, network, dbm, load, share } = fault;
  return [
    fault.fault && term("defect", fault.fault),
    element ?? cell,
    station && placeText(line, station),
    train !== undefined && (train ? t("train.title", { id: train }) : t("faults.all_trains")),
    network !== undefined && (network ? t("net.network", { id: network }) : t("net.both")),
    dbm !== undefined && `${dbm} dBm`,
    load !== undefined && `+${percentText(load)}`,
    share !== undefined && percentText(share),
  ]
    .filter(Boolean)
    .join(" · ");
}
