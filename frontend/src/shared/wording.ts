/** The twin's codes and ids, in the reader's language. */

import { fill, language, t, term } from "../i18n/index.ts";
import problemsZhHans from "../i18n/problems.zh-hans.json" with { type: "json" };
import { ApiError, type Problem } from "./api.ts";
import type { Alarm, Refusal, TrainView } from "./frame.ts";
import type { Line, Named } from "./line.ts";

const LOCALES = { en: "en-GB", "zh-hans": "zh-CN" };

export function nameOf(element: Named): string {
  return (language.value === "zh-hans" && element.name_zh) || element.name;
}

export function numberText(value: number, decimals = 0): string {
  return value.toLocaleString("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
}

export function kmh(speed_mps: number): number {
  return Math.round(Math.abs(speed_mps) * 3.6);
}

export function durationText(seconds: number): string {
  const s = Math.round(Math.abs(seconds));
  return s < 60 ? t("unit.s", { s }) : t("unit.min_s", { min: Math.floor(s / 60), s: s % 60 });
}

/** A station, platform or berth by name; any other id as it is. */
export function placeText(line: Line, id: string): string {
  const station = line.stations.find((station) => station.id === id);
  if (station) return nameOf(station);
  const platform = line.platforms.find((platform) => platform.id === id);
  if (platform) return t("place.platform", { station: placeText(line, platform.station), id });
  const berth = line.berths.find((berth) => berth.id === id);
  return berth ? `${term("berth", berth.kind)} ${id}` : id;
}

export function refusalText(line: Line, { blocker, subject }: Refusal): string {
  return term("blocker", blocker, { subject: placeText(line, subject) });
}

/** Why a request failed. */
export function failureText(line: Line | null, error: unknown): string {
  if (!(error instanceof ApiError) || error.status >= 500) return t("command.unanswered");
  if (error.status === 403) return t("command.forbidden");
  if (error.status === 404) return t("command.gone");
  if (error.by) return t("command.overtaken", { user: error.by });
  if (error.refusal && line && error.problems.length === 0) {
    return t("command.refused", { reason: refusalText(line, error.refusal) });
  }
  const causes = error.problems
    .slice(0, 3)
    .map((problem) =>
      problem.code ? problemText(problem).cause : `${problem.place}: ${problem.cause}`,
    );
  return t("command.refused", { reason: causes.join("; ") || error.message });
}

/** The server words a problem in English; its code and params give the Chinese. */
export function problemText(problem: Problem): { cause: string; suggestion: string } {
  const table: Record<string, string[]> = language.value === "zh-hans" ? problemsZhHans : {};
  const texts = table[problem.code ?? ""]?.map((text) => fill(text, problem.params ?? {}));
  return { cause: texts?.[0] ?? problem.cause, suggestion: texts?.[1] ?? problem.suggestion ?? "" };
}

/** Such as "+1 min 5 s". */
export function signedText(seconds: number): string {
  const whole = Math.round(seconds);
  return (whole < 0 ? "−" : whole > 0 ? "+" : "") + durationText(whole);
}

/** A moment of the real calendar, in the reader's time zone. */
export function momentText(iso: string): string {
  return new Date(iso).toLocaleString(LOCALES[language.value], {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
}

/** A date written as YYYY-MM-DD, which belongs to no time zone. */
export function dateText(date: string, parts: Intl.DateTimeFormatOptions): string {
  return new Date(date).toLocaleDateString(LOCALES[language.value], { ...parts, timeZone: "UTC" });
}

export function activityText(train: TrainView): string {
  return train.brake ? t("train.braked") : term("activity", train.activity);
}

export function alarmText(line: Line, alarm: Alarm): { title: string; detail: string } {
  const words: Record<string, string> = { subject: placeText(line, alarm.subject) };
  for (const [name, value] of Object.entries(alarm.params)) {
    if (name === "cause") words[name] = term("brake", String(value));
    else if (name === "violation" || name === "element") words[name] = term(name, String(value));
    else if (name === "platform" || name === "place") words[name] = placeText(line, String(value));
    else if (name === "delay_s") words[name] = durationText(Number(value));
    else if (name === "error_m") words[name] = numberText(Number(value), 2);
    else words[name] = String(value ?? "–");
  }
  return { title: term("alarm", alarm.code), detail: term("alarm_detail", alarm.code, words) };
}
