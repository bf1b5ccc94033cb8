/** A drill's TOML as JSON. The form shows one with mistakes too, so any value may be anything. */

import type { Text } from "../sandbox/scenario.ts";

export type Table = Record<string, unknown>;

/** One value of the document. To set it to undefined leaves it out. */
export interface Slot {
  value: unknown;
  set(value: unknown): void;
}

export function tableOf(value: unknown): Table {
  return typeof value === "object" && value && !Array.isArray(value) ? (value as Table) : {};
}

/** One value may stand without its list. */
export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

export function wordOf(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : `${value ?? ""}`;
}

/** A text without a language is English. */
export function languagesOf(value: unknown): Table {
  return typeof value === "string" ? { en: value } : tableOf(value);
}

/** One language stands in for the other. */
export function textOf(value: unknown): Text {
  const { en, zh } = languagesOf(value);
  return { en: wordOf(en || zh), zh: wordOf(zh || en) };
}

export function field(slot: Slot, name: string): Slot {
  const table = tableOf(slot.value);
  return {
    value: table[name],
    set(value) {
      const entries = Object.entries({ ...table, [name]: value });
      slot.set(Object.fromEntries(entries.filter(([, each]) => each !== undefined)));
    },
  };
}

export function setList(slot: Slot, list: unknown[]): void {
  slot.set(list.length ? list : undefined);
}

export function items(slot: Slot): Slot[] {
  const list = listOf(slot.value);
  return list.map((value, index) => ({
    value,
    set(changed) {
      if (changed === undefined) setList(slot, list.toSpliced(index, 1));
      else slot.set(Array.isArray(slot.value) ? list.with(index, changed) : changed);
    },
  }));
}

export function swap(slot: Slot, one: number, other: number): void {
  const list = listOf(slot.value);
  slot.set(list.with(one, list[other]).with(other, list[one]));
}

/** What each table of a list has in one field, such as the steps' cues. */
export function namesIn(list: unknown, name: string): string[] {
  return listOf(list).flatMap((table) => wordOf(tableOf(table)[name]) || []);
}

/** What is typed as a number or a truth becomes one. Anything else stays, for the check to find. */
export function parsed(typed: string, sort: string): unknown {
  const word = typed.trim();
  if (!word) return undefined;
  if (sort === "number" && /^-?\d{1,15}(\.\d*)?$/.test(word)) return Number(word);
  if (sort === "truth" && ["true", "false"].includes(word)) return word === "true";
  return word;
}

/** In a rule, `a | b` is either of the two. */
export function parsedOptions(typed: string, sort: string): unknown {
  const options = typed.split("|").flatMap((part) => parsed(part, sort) ?? []);
  return options.length > 1 ? options : options[0];
}
