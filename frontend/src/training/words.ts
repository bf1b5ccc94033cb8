/** How an action and its verdict read. */

import { t, term } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import type { Line } from "../shared/line.ts";
import { joined, numberText, refusalText } from "../shared/wording.ts";
import { commandText } from "../whatif/steps.ts";
import type { Action } from "./session.ts";

/** From the gravest down. */
export const TONES = ["bad", "poor", "good", "plain"] as const;
export type Tone = (typeof TONES)[number];

const VERDICTS: Record<Tone, string[]> = {
  bad: ["forbidden", "tampering", "missing", "early", "out_of_order", "wrong_role"],
  poor: ["late", "refused", "needless", "due"],
  good: ["met"],
  plain: [],
};

/** Their shapes differ, for those who cannot tell the colours apart. */
export const ICONS = { bad: "close", poor: "level2", good: "check", plain: "level3" } as const;

export function toneOf(verdict: string): Tone {
  return TONES.find((tone) => VERDICTS[tone].includes(verdict)) ?? "plain";
}

export function rolesText(roles: string[]): string {
  return roles.map((role) => term("role", role)).join(" · ");
}

export function pointsText(points: number): string {
  return numberText(points, points % 1 ? 1 : 0).replace("-", "−");
}

/** The command, or else what was not done. */
export function actionText(line: Line, { command, rule }: Action): string {
  if (!command) return rule ? said(rule.text) : "";
  const { title, detail } = commandText(line, command);
  return joined([title, detail]) ?? "";
}

/** Why it did not go through, if it did not. */
export function hindranceText(line: Line, { answer, refusal }: Action): string | null {
  if (refusal) return t("command.refused", { reason: refusalText(line, refusal) });
  return answer === "denied" ? t("result.forbidden") : null;
}
