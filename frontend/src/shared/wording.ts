/** The twin's codes and ids, in the reader's language. */

import { codesOf, fill, language, t, term } from "../i18n/index.ts";
import problemsZhHans from "../i18n/problems.zh-hans.json" with { type: "json" };
import { ApiError, NotLive, type Problem, TooFast, Unconfirmed } from "./api.ts";
import type { Alarm, Refusal, TrainView, Zone } from "./frame.ts";
import type { Line, Named } from "./line.ts";
import { clockText } from "./time.ts";

const LOCALES = { en: "en-GB", "zh-hans": "zh-CN" };

export function nameOf(element: Omit<Named, "id"> & { id?: unknown }): string {
  return (language.value === "zh-hans" && element.name_zh) || element.name;
}

/** Those of the parts that there are, or null. */
export function joined(parts: unknown[], by = " · "): string | null {
  return parts.filter(Boolean).join(by) || null;
}

/** By their decimals. Making one takes far longer than using it. */
const NUMBER_FORMATS: Intl.NumberFormat[] = [];

export function numberText(value: number, decimals = 0): string {
  NUMBER_FORMATS[decimals] ??= new Intl.NumberFormat("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return NUMBER_FORMATS[decimals].format(value);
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

/** A sector by what it is, or by the stations at its ends. */
export function sectorText(line: Line, id: string): string {
  const sector = line.sectors.find((each) => each.id === id);
  if (!sector || (sector.kind === "stretch" && !sector.stations.length)) return id;
  const names = sector.stations.map((station) => placeText(line, station)).join("–");
  const end = sector.kind === "stretch" && sector.stations.length === 1;
  return t(`sector.${end ? "end" : sector.kind}`, { id, names });
}

/** The blockers, alarms and zones whose subject is a sector, which may have a station's id. */
const OF_SECTOR = ["fire", "flood", "staff_protection", "shed_fault"];

export function subjectName(line: Line, code: string, subject: string): string {
  return (OF_SECTOR.includes(code) ? sectorText : placeText)(line, subject);
}

/** A zone's cause, with its number if it has one. */
export function zoneText({ id, cause }: Zone): string {
  const text = term("zone", cause);
  return id == null ? text : t("state.zone", { zone: id, cause: text });
}

export function holdText(cause: string | null): string {
  return !cause || cause === "dispatcher"
    ? t("station.held")
    : t("state.held", { cause: term("hold", cause) });
}

/** What a display shows and a loudspeaker says by itself. `station` is a train's next stop. */
export function noticeText(line: Line, notice: string, station?: string | null): string {
  return term("notice", notice, { station: placeText(line, station ?? "–") });
}

export function refusalText(line: Line, { blocker, subject, train }: Refusal): string {
  const name =
    blocker === "train_fault" ? term("part", subject) : subjectName(line, blocker, subject);
  const reason = term("blocker", blocker, { subject: name });
  return train && train !== subject ? t("command.in_the_way", { reason, train }) : reason;
}

/** Why a request failed. */
export function failureText(line: Line | null, error: unknown): string {
  if (error instanceof NotLive) return t("replay.no_commands");
  if (error instanceof TooFast) return t("command.too_fast");
  if (error instanceof Unconfirmed) return error.lapsed ? t("confirm.lapsed") : "";
  if (error instanceof ApiError && error.status === 507) return t("disk.refused");
  if (!(error instanceof ApiError) || error.status >= 500) return t("command.unanswered");
  if (error.status === 403) return t("command.forbidden");
  if (error.status === 404) return t("command.gone");
  if (error.status === 429) return t("command.at_limit", { reason: error.message });
  if (error.by) return t("command.overtaken", { user: error.by });
  if (error.refusal && line && error.problems.length === 0) {
    return t("command.refused", { reason: refusalText(line, error.refusal) });
  }
  const causes = error.problems
    .slice(0, 3)
    .map((problem) =>
      problem.code || (problem.cause_zh && problem.place === "file")
        ? problemText(problem).cause
        : `${problem.place}: ${problem.cause}`,
    );
  return t("command.refused", { reason: causes.join("; ") || error.message });
}

/** The server words a problem in English; its code and params, or `cause_zh`, give the Chinese. */
export function problemText(problem: Problem): { cause: string; suggestion: string } {
  const chinese = language.value === "zh-hans";
  const table: Record<string, string[]> = chinese ? problemsZhHans : {};
  const texts = table[problem.code ?? ""]?.map((text) => fill(text, problem.params ?? {}));
  const cause = texts?.[0] ?? ((chinese && problem.cause_zh) || problem.cause);
  return { cause, suggestion: texts?.[1] ?? problem.suggestion ?? "" };
}

/** Such as "+1 min 5 s". */
export function signedText(seconds: number): string {
  const whole = Math.round(seconds);
  return (whole < 0 ? "−" : whole > 0 ? "+" : "") + durationText(whole);
}

/** A moment of the real calendar, in the reader's time zone. */
export function momentText(iso: string, second?: "2-digit"): string {
  return new Date(iso).toLocaleString(LOCALES[language.value], {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    second,
  });
}

/** A time by the twin's clock, with its day unless that is `today`. */
export function twinTimeText({ day, t: time }: { day: number; t: number }, today?: number): string {
  return (day === today ? "" : `${t("clock.day", { day: day + 1 })} `) + clockText(time);
}

/** A date written as YYYY-MM-DD, which belongs to no time zone. */
export function dateText(date: string, parts: Intl.DateTimeFormatOptions): string {
  return new Date(date).toLocaleDateString(LOCALES[language.value], { ...parts, timeZone: "UTC" });
}

export function activityText(train: TrainView): string {
  if (train.wake_stage) return term("wake_stage", train.wake_stage);
  return train.brake ? t("train.braked") : term("activity", train.activity);
}

/** The value of a command's argument or of an alarm's parameter. */
function valueText(line: Line, name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => valueText(line, name, item)).join(", ");
  if (value && typeof value === "object") return "id" in value ? String(value.id) : "…";
  const text = String(value ?? "–");
  switch (name) {
    case "cause":
      return term("brake", text);
    case "violation":
    case "element":
    case "part":
    case "quantity":
    case "sky":
      return term(name, text);
    case "device":
      return term("part", text);
    case "parts":
      return valueText(line, "part", text.split(/[,\s]+/));
    case "what":
    case "devices":
      return text
        .split(",")
        .map((each) => term("what", each))
        .join(", ");
    case "reported":
    case "expected":
      return term("reading", text);
    case "how":
      return term("coupling_kind", text);
    case "step":
      return term("coupling_step", text);
    case "test":
      return term("wake_stage", text);
    case "state":
      return term(codesOf("evacuation").includes(text) ? "evacuation" : "work_state", text);
    case "sector":
      return sectorText(line, text);
    case "blocker":
      return term("obstacle", codesOf("obstacle").includes(text) ? text : "other");
    case "platform":
    case "place":
    case "station":
    case "stations":
      return placeText(line, text);
    case "mode":
      return term(text === text.toUpperCase() ? "mode" : "value", text);
    case "position":
    case "to":
    case "by":
    case "days":
    case "side":
      return term("value", text);
    case "fault":
      return term("defect", text);
    case "repaired":
      return t(value ? "axle_counter.repaired" : "axle_counter.failed");
    case "delay_s":
      return durationText(Number(value));
    case "error_m":
      return numberText(Number(value), 2);
    case "t":
      return clockText(Number(value));
    default:
      return typeof value === "boolean" ? term("value", text) : text;
  }
}

/** The name and the value of each argument that a command has. */
export function argumentTexts(line: Line, command: object): [name: string, value: string][] {
  const { kind, supply, on } = command as Record<string, unknown>;
  if (kind === "power.switch") {
    return [
      [t("argument.supply"), supply ? String(supply) : t("track.line")],
      [t("state.power"), t(on ? "offer.power_on" : "offer.power_off")],
    ];
  }
  return Object.entries(command)
    .filter(([name, value]) => name !== "kind" && value !== null && String(value) !== "")
    .map(([name, value]) => [term("argument", name), valueText(line, name, value)]);
}

/** An alarm about an asset carries that asset's names. */
export function assetNameIn({ params: { name, name_zh } }: Pick<Alarm, "params">): string | null {
  return name ? nameOf({ name: String(name), name_zh: String(name_zh) } as Named) : null;
}

export function alarmText(
  line: Line,
  alarm: Pick<Alarm, "code" | "subject" | "params">,
): { title: string; detail: string } {
  const words: Record<string, string> = {
    subject: assetNameIn(alarm) ?? subjectName(line, alarm.code, alarm.subject),
  };
  for (const [name, value] of Object.entries(alarm.params)) {
    words[name] = valueText(line, name, value);
  }
  if (alarm.code === "coupling_broken") {
    words.cause = term("break_cause", String(alarm.params.cause));
  }
  const detail = term("alarm_detail", alarm.code, words);
  const hold = alarm.code === "platform_held" && alarm.params.cause;
  return {
    title: term("alarm", alarm.code),
    detail: joined([detail, hold && term("hold", String(hold)), leftText(alarm.params)]) ?? "",
  };
}

/** How far a trend's value is from its limit, if that is known. */
export function leftText(left: { hours_left?: unknown; cycles_left?: unknown }): string | null {
  if (typeof left.hours_left !== "number") return null;
  const hours = numberText(left.hours_left, left.hours_left < 10 ? 1 : 0);
  return typeof left.cycles_left === "number"
    ? t("assets.cycles_left", { hours, cycles: numberText(left.cycles_left) })
    : t("assets.hours_left", { hours });
}

/** The server's records know a station only by its id, so a search for its name must use that. */
export function withStationIds(line: Line, search: string): string {
  const wanted = search.normalize("NFKC").trim();
  const named = ({ name, name_zh }: Named) =>
    [name, name_zh].some((name) => name && name.toLowerCase() === wanted.toLowerCase());
  return line.stations.find(named)?.id ?? wanted;
}
