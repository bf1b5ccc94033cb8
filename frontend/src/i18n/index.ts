/** The reader's language. Anything that calls t() is drawn again when it changes. */

import { effect, signal } from "@preact/signals";
import { readCookie, writeCookie } from "../shared/cookies.ts";
import en from "./en.json" with { type: "json" };
import zhHans from "./zh-hans.json" with { type: "json" };

export type Key = keyof typeof en;
export type Language = "en" | "zh-hans";
type Params = Record<string, string | number>;
/** The families of keys whose second half is a code that the server sends. */
type Family =
  | "activity"
  | "alarm"
  | "alarm_detail"
  | "berth"
  | "blocker"
  | "brake"
  | "conflict"
  | "conflict_detail"
  | "defect"
  | "doors"
  | "element"
  | "element_state"
  | "fault"
  | "mode"
  | "rehearsal_state"
  | "role"
  | "sign_in_error"
  | "slice"
  | "violation";

const COOKIE = "django_language";
const TEXTS: Record<Language, Record<Key, string>> = { en, "zh-hans": zhHans };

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
