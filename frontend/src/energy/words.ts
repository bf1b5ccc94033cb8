import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { numberText, placeText } from "../shared/wording.ts";
import type { SupplyEnergy } from "./api.ts";

export function figureText(value: number | null, decimals = 0): string {
  return value === null ? "–" : numberText(value, decimals);
}

export function shareText(share: number | null): string {
  return share === null ? "–" : `${numberText(100 * share, 1)}%`;
}

/** Where a supply section begins. */
export function whereText(line: Line, { stations }: SupplyEnergy): string {
  return stations.map((id) => placeText(line, id)).join(", ") || t("energy.depot");
}
