import { t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import { durationText } from "../shared/wording.ts";
import type { Fact } from "../ui/fact.ts";

/** What a train's panel says of its reports, in a shadow twin. */
export function observedFacts({ observed }: TrainView): Fact[] {
  if (!observed) return [];
  const { state, vehicle, age_s = 0, gap_m } = observed;
  if (state === "unreported") return [["shadow.vehicle", t("shadow.unreported"), "caution"]];
  const age = t("shadow.ago", { age: durationText(age_s) });
  const gap =
    gap_m === undefined
      ? t("shadow.not_in_model")
      : t(gap_m < 0 ? "shadow.behind" : "shadow.ahead", { gap: Math.abs(gap_m) });
  return [
    ["shadow.vehicle", vehicle],
    state === "stale"
      ? ["shadow.last_report", `${age} · ${t("shadow.stale")}`, "caution"]
      : ["shadow.last_report", age],
    ["shadow.model", gap],
  ];
}
