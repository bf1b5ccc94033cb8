import { codesOf, t, term } from "../i18n/index.ts";
import { isShed, type Line, sectorAt } from "../shared/line.ts";
import type { CallUp } from "../shared/linked.ts";
import { joined, placeText, sectorText } from "../shared/wording.ts";

/** What a camera looks at. */
export function placeSeen(line: Line, { train, car, section, track }: CallUp): string {
  if (train) return car ? t("cctv.car", { train, car }) : t("cctv.front", { train });
  const segments = line.segments.filter((each) => each.section === section || each.id === track);
  const platform = line.platforms.find(({ segment }) => segments.some(({ id }) => id === segment));
  if (platform) return placeText(line, platform.id);
  const own = segments[0]?.section;
  const sector = sectorAt(line, own);
  return joined([sector && sectorText(line, sector.id), !(sector && isShed(sector)) && own]) ?? "";
}

export function causeText({ cause }: CallUp): string {
  return term(codesOf("alarm").includes(cause) ? "alarm" : "cctv", cause);
}
