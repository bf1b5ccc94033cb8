/** Causes, options and their steps in plain words. */

import { codesOf, language, t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import {
  argumentTexts,
  durationText,
  numberText,
  placeText,
  subjectName,
} from "../shared/wording.ts";
import type { Act, Advice, Cause, Measure, Ranked } from "./foresight.ts";

export function causeText(line: Line, { code, subject }: Cause): string {
  const name = term(codesOf("restriction").includes(code) ? "restriction" : "alarm", code);
  return `${name} · ${subjectName(line, code, subject)}`;
}

export function measureText(line: Line, measure: Measure): string {
  const { family, stations = [], trains = [], trips = [], seconds = 0 } = measure;
  const list = (names: string[]) => names.join(language.value === "en" ? ", " : "、");
  return term("remedy", family, {
    stations: list(stations.map((id) => placeText(line, id))),
    trains: list(trains),
    trips: list(trips),
    time: seconds % 60 ? durationText(seconds) : t("unit.min", { min: seconds / 60 }),
  });
}

export function optionTexts(line: Line, { measures }: Ranked, underWay: boolean): string[] {
  if (measures.length) return measures.map((measure) => measureText(line, measure));
  return [t(underWay ? "recovery.carry_on" : "recovery.nothing")];
}

export function commandText(line: Line, { command }: Act): string {
  const values = argumentTexts(line, command).map(([, value]) => value);
  return [term("command", command.kind), ...values].join(" · ");
}

/** Those given at once come first, and those that wait for a cause last. */
export function inOrder<T extends Act>(acts: readonly T[]): T[] {
  const due = ({ at_t, awaits }: Act) => at_t ?? (awaits?.length ? Number.MAX_VALUE : 0);
  return acts.toSorted((a, b) => due(a) - due(b));
}

export function dueText({ at_t, awaits }: Act): string {
  if (at_t != null) return clockText(at_t);
  return t(awaits?.length ? "recovery.at_the_end" : "recovery.at_once");
}

/** In the unit of what the options are ranked by. */
export function delayText(by: Advice["by"], seconds: number): string {
  return by === "passenger_delay"
    ? t("recovery.hours", { h: numberText(seconds / 3600, Math.abs(seconds) < 36_000 ? 1 : 0) })
    : t("unit.min", { min: numberText(seconds / 60) });
}

export function savingText(advice: Advice, option: Ranked): string {
  const nothing = advice.options.find(({ verdict }) => verdict === "nothing")?.figures;
  const whole_s = nothing?.passenger_delay_s ?? nothing?.train_delay_s ?? 0;
  const amount = delayText(advice.by, Math.abs(option.saving_s));
  const share = whole_s > 0 ? ` (${numberText((100 * Math.abs(option.saving_s)) / whole_s)}%)` : "";
  const what = t(`recovery.of_${advice.by}`);
  return t(option.saving_s > 0 ? "recovery.saves" : "recovery.costs", { amount, what, share });
}
