import type { Line } from "../shared/line.ts";
import { nameOf, sectorText, twinTimeText } from "../shared/wording.ts";
import type { Asset } from "./api.ts";

const DAY_S = 86_400;

/** A sector goes by what it is, or by its stations. */
export function assetName(line: Line, asset: Asset): string {
  return asset.type === "sector" ? sectorText(line, asset.owner) : nameOf(asset);
}

/** Of a time that counts from the midnight before the twin's first day. */
export function sinceStartText(time_s: number): string {
  return twinTimeText({ day: Math.floor(time_s / DAY_S), t: time_s % DAY_S });
}
