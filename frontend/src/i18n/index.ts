/** The reader's language. Anything that calls t() is drawn again when it changes. */

import { effect, signal } from "@preact/signals";
import { readCookie, writeCookie } from "../shared/cookies.ts";
import acceptanceEn from "./acceptance.en.json" with { type: "json" };
import acceptanceZhHans from "./acceptance.zh-hans.json" with { type: "json" };
import adviceEn from "./advice.en.json" with { type: "json" };
import adviceZhHans from "./advice.zh-hans.json" with { type: "json" };
import couplingEn from "./coupling.en.json" with { type: "json" };
import couplingZhHans from "./coupling.zh-hans.json" with { type: "json" };
import dayEn from "./day.en.json" with { type: "json" };
import dayZhHans from "./day.zh-hans.json" with { type: "json" };
import demandEn from "./demand.en.json" with { type: "json" };
import demandZhHans from "./demand.zh-hans.json" with { type: "json" };
import dispatchEn from "./dispatch.en.json" with { type: "json" };
import dispatchZhHans from "./dispatch.zh-hans.json" with { type: "json" };
import commonEn from "./en.json" with { type: "json" };
import energyEn from "./energy.en.json" with { type: "json" };
import energyZhHans from "./energy.zh-hans.json" with { type: "json" };
import operationEn from "./operation.en.json" with { type: "json" };
import operationZhHans from "./operation.zh-hans.json" with { type: "json" };
import planningEn from "./planning.en.json" with { type: "json" };
import planningZhHans from "./planning.zh-hans.json" with { type: "json" };
import replayEn from "./replay.en.json" with { type: "json" };
import replayZhHans from "./replay.zh-hans.json" with { type: "json" };
import shadowEn from "./shadow.en.json" with { type: "json" };
import shadowZhHans from "./shadow.zh-hans.json" with { type: "json" };
import sharingEn from "./sharing.en.json" with { type: "json" };
import sharingZhHans from "./sharing.zh-hans.json" with { type: "json" };
import viewEn from "./view.en.json" with { type: "json" };
import viewZhHans from "./view.zh-hans.json" with { type: "json" };
import whatIfEn from "./whatif.en.json" with { type: "json" };
import whatIfZhHans from "./whatif.zh-hans.json" with { type: "json" };
import commonZhHans from "./zh-hans.json" with { type: "json" };

const en = {
  ...commonEn,
  ...dispatchEn,
  ...dayEn,
  ...couplingEn,
  ...adviceEn,
  ...viewEn,
  ...operationEn,
  ...energyEn,
  ...planningEn,
  ...demandEn,
  ...whatIfEn,
  ...replayEn,
  ...shadowEn,
  ...sharingEn,
  ...acceptanceEn,
};
const zhHans = {
  ...commonZhHans,
  ...dispatchZhHans,
  ...dayZhHans,
  ...couplingZhHans,
  ...adviceZhHans,
  ...viewZhHans,
  ...operationZhHans,
  ...energyZhHans,
  ...planningZhHans,
  ...demandZhHans,
  ...whatIfZhHans,
  ...replayZhHans,
  ...shadowZhHans,
  ...sharingZhHans,
  ...acceptanceZhHans,
};

export type Key = keyof typeof en;
export type Language = "en" | "zh-hans";
type Params = Record<string, string | number>;
/** The first half of a key. The second may be a code that the server sends. */
export type Family = Key extends infer K ? (K extends `${infer F}.${string}` ? F : never) : never;

const COOKIE = "django_language";
export const TEXTS: Record<Language, Record<Key, string>> = { en, "zh-hans": zhHans };

export const language = signal<Language>("en");

/** Starts from the cookie, or else from the browser's preference. */
export function adoptLanguage(): void {
  const wanted = readCookie(COOKIE) ?? navigator.languages.find((tag) => /^(zh|en)/i.test(tag));
  language.value = wanted?.toLowerCase().startsWith("zh") ? "zh-hans" : "en";
  effect(() => {
    document.documentElement.lang = language.value === "en" ? "en" : "zh-Hans";
  });
}

export function chooseLanguage(choice: Language): void {
  writeCookie(COOKIE, choice);
  language.value = choice;
}

export function fill(text: string, params: Params): string {
  return text.replace(/\{(\w+)\}/g, (_, name) => String(params[name] ?? "–"));
}

export function t(key: Key, params: Params = {}): string {
  return fill(TEXTS[language.value][key], params);
}

/** A code from a server newer than this page is shown as it is. */
export function term(family: Family, code: string, params: Params = {}): string {
  const key = `${family}.${code}`;
  return key in en ? t(key as Key, params) : [code, params.subject].join(" ").trim();
}

/** Every code of a family that has words. */
export function codesOf(family: Family): string[] {
  const prefix = `${family}.`;
  return Object.keys(en).flatMap((key) => (key.startsWith(prefix) ? key.slice(prefix.length) : []));
}
