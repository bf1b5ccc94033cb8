/** What a menu can offer. */

import { codesOf, type Family, type Key, t, term } from "../../i18n/index.ts";
import type { Command } from "../../shared/api.ts";
import type { RouteView, Trouble } from "../../shared/frame.ts";
import type { Line } from "../../shared/line.ts";
import { parseSubject, type Subject, subjectText } from "../../shared/selection.ts";
import { type Setting, settingText } from "../../shared/settings.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Options } from "../../ui/Fields.tsx";

export type Field = { label: string; initial?: string } & (
  | { options: Options }
  | { load(twin: string): Promise<Options> }
  | { min: number; max: number; step?: number; optional?: boolean }
  | { maxLength: number; optional?: boolean }
);

/** The arguments to ask for. `command` gets what was entered, in the order of the fields. */
export interface Form {
  hint?: Key;
  fields: Field[];
  command(...values: string[]): Command;
}

/** A route from a signal, whose exit is still to be picked. */
export interface Start {
  signal: string;
  kind: Exclude<RouteView["kind"], "coupling">;
}

export type Offer = { kind: Command["kind"]; text: string } & (
  | { command: Command }
  | { form: Form }
  | { start: Start }
);

export function give(command: Command, text = term("command", command.kind)): Offer {
  return { kind: command.kind, text, command };
}

export function ask(kind: Command["kind"], form: Form): Offer {
  return { kind, text: term("command", kind), form };
}

/** Dots say that more is asked before anything happens. */
export function offerText(offer: Offer): string {
  return "command" in offer ? offer.text : `${offer.text}…`;
}

/** Ends a setting that is in force, and begins one that is not. */
export function flip(setting: Setting): Offer {
  const text = settingText(setting, setting.on ? "setting_off" : "setting_on");
  return give({ ...setting, on: !setting.on }, text);
}

/** The offers, if they apply. */
export function when(applies: unknown, ...offers: Offer[]): Offer[] {
  return applies ? offers : [];
}

/** Offers for what a subject lies in, which say what that is. */
export function named(name: string, offers: Offer[]): Offer[] {
  return offers.map((offer) => ({ ...offer, text: `${offer.text} · ${name}` }));
}

/** Asks for some fields and then for how long the trouble lasts. */
export function inject(
  kind: Trouble["kind"],
  fields: Field[],
  trouble: (...values: string[]) => Trouble,
): Offer {
  return ask(kind, {
    fields: [...fields, faultDuration()],
    command: (...values) => ({ ...trouble(...values), seconds: numberOr(values.at(-1)) }),
  });
}

/** Empty stands for no argument. */
export function numberOr(text: string | undefined): number | null {
  return text ? Number(text) : null;
}

function faultDuration(): Field {
  return { label: t("track.fault_seconds"), min: 1, max: 7 * 86_400, optional: true };
}

export function optionsOf(family: Family, codes = codesOf(family)): Options {
  return codes.map((code) => [code, term(family, code)]);
}

export function partField(parts: string[]): Field {
  return { label: t("argument.part"), options: optionsOf("part", parts) };
}

export function whatField(kinds: string[]): Field {
  return { label: t("argument.what"), options: optionsOf("what", kinds) };
}

/** One of so many cars or doors. */
export function countField(label: Key, count: number): Field {
  return { label: t(label), min: 1, max: count, initial: "1" };
}

/** twin/commands/linked.py */
export const LONGEST_TEXT = 200;

/** Everywhere, at a station or on a train. `at` is the first choice. */
export function announce(line: Line, at?: Subject): Offer {
  const options: Options = [
    ["", t("track.line")],
    ...line.stations.map((each) => [`station:${each.id}`, nameOf(each)] as const),
    ...line.trains.map(({ id }) => [`train:${id}`, t("train.title", { id })] as const),
  ];
  return ask("passengers.announce", {
    fields: [
      { label: t("argument.text"), maxLength: LONGEST_TEXT },
      { label: t("offer.where"), options, initial: at && subjectText(at) },
      { label: t("offer.shown_seconds"), min: 1, max: 86_400, initial: "120" },
    ],
    command: (text, place, seconds) => {
      const subject = parseSubject(place);
      const where = subject ? { [subject.kind]: subject.id } : {};
      return { kind: "passengers.announce", ...where, text, seconds: Number(seconds) };
    },
  });
}

/** Of a 2x2oo2 computer. */
export const CHANNELS = ["A1", "A2", "B1", "B2"];

/** WP 5.5.3 */
export function levelField(percent: number): Field {
  const options = [100, 90, 80, 70].map((level) => [`${level}`, `${level}%`] as const);
  return { label: t("train.running_level"), options, initial: `${percent}` };
}
