/** What a menu can offer. */

import { type Key, t, term } from "../../i18n/index.ts";
import type { Command } from "../../shared/api.ts";
import type { RouteView } from "../../shared/frame.ts";
import type { Options } from "../../ui/Fields.tsx";

export type Field = { label: string; initial?: string } & (
  | { options: Options }
  | { load(twin: string): Promise<Options> }
  | { min: number; max: number; optional?: boolean }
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
  kind: RouteView["kind"];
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

/** Empty stands for no argument. */
export function numberOr(text: string | undefined): number | null {
  return text ? Number(text) : null;
}

export function faultDuration(): Field {
  return { label: t("track.fault_seconds"), min: 1, max: 7 * 86_400, optional: true };
}

export function partField(parts: string[]): Field {
  return { label: t("argument.part"), options: parts.map((part) => [part, term("part", part)]) };
}

/** Of a 2x2oo2 computer. */
export const CHANNELS = ["A1", "A2", "B1", "B2"];

/** WP 5.5.3 */
export function levelField(percent: number): Field {
  const options = [100, 90, 80, 70].map((level) => [`${level}`, `${level}%`] as const);
  return { label: t("train.running_level"), options, initial: `${percent}` };
}
