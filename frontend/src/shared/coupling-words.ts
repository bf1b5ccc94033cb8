/** A pair's state in words. */

import { t, term } from "../i18n/index.ts";
import { type Coupling, isJoined } from "./coupling.ts";
import { joined, numberText } from "./wording.ts";

/** Below this, a gap is given to the decimetre. */
const CLOSE_M = 20;

export function kindText({ how, rescue }: Coupling): string {
  return term("coupling_kind", rescue ? "rescue" : how);
}

/** SMTC 10.19 has its own names for two units that are yet to meet. */
export function roleOf(coupling: Coupling) {
  const leads = coupling.role === "leader";
  if (coupling.rescue) return leads ? "casualty" : "rescuer";
  const apart = coupling.how === "mechanical" && !isJoined(coupling);
  return apart ? (leads ? "waiting" : "approaching") : coupling.role;
}

export function roleText(coupling: Coupling): string {
  return t(`coupling_role.${roleOf(coupling)}`);
}

export function stepText({ how, step }: Pick<Coupling, "how" | "step">): string {
  const mechanical = how === "mechanical" && step === "coupled";
  return mechanical ? t("pair.joined") : term("coupling_step", step);
}

export function gapText({ gap_m }: Coupling): string | null {
  return gap_m === undefined ? null : `${numberText(gap_m, gap_m < CLOSE_M ? 1 : 0)} m`;
}

/** The step and, unless the couplers have met, the gap. */
export function linkText(coupling: Coupling): string {
  return joined([stepText(coupling), !isJoined(coupling) && gapText(coupling)]) ?? "";
}
