/** The reader's language. Anything that calls t() is drawn again when it changes. */

import { effect, signal } from "@preact/signals";
import { readCookie, writeCookie } from "../shared/cookies.ts";
import type en from "./en.ts";

export type Key = keyof typeof en;
export type Language = "en" | "zh-hans";
type Params = Record<string, string | number>;
/** The first half of a key. The second may be a code that the server sends. */
export type Family = Key extends infer K ? (K extends `${infer F}.${string}` ? F : never) : never;

const COOKIE = "django_language";
/** A page fetches only the language that it shows. */
const CATALOGUES: Record<Language, () => Promise<{ default: Record<Key, string> }>> = {
  en: () => import("./en.ts"),
  "zh-hans": () => import("./zh-hans.ts"),
};

/** From the cookie, or else from the browser's preference. */
function preferred(): Language {
  const wanted = readCookie(COOKIE) ?? navigator.languages.find((tag) => /^(zh|en)/i.test(tag));
  return wanted?.toLowerCase().startsWith("zh") ? "zh-hans" : "en";
}

let chosen = "document" in globalThis ? preferred() : "en";
let texts = (await CATALOGUES[chosen]()).default;

export const language = signal<Language>(chosen);

/** Keeps the page's `lang` in step with its texts. */
export function adoptLanguage(): void {
  effect(() => {
    document.documentElement.lang = language.value === "en" ? "en" : "zh-Hans";
  });
}

export async function showLanguage(choice: Language): Promise<void> {
  chosen = choice;
  const catalogue = await CATALOGUES[choice]();
  if (chosen !== choice) return;
  texts = catalogue.default;
  language.value = choice;
}

export function chooseLanguage(choice: Language): void {
  writeCookie(COOKIE, choice);
  void showLanguage(choice);
}

export function fill(text: string, params: Params): string {
  return text.replace(/\{(\w+)\}/g, (_, name) => String(params[name] ?? "–"));
}

export function t(key: Key, params: Params = {}): string {
  void language.value; // so that the caller is drawn again
  return fill(texts[key], params);
}

/** A code from a server newer than this page is shown as it is. */
export function term(family: Family, code: string, params: Params = {}): string {
  const key = `${family}.${code}`;
  return key in texts ? t(key as Key, params) : [code, params.subject].join(" ").trim();
}

/** Every code of a family that has words. */
export function codesOf(family: Family): string[] {
  const prefix = `${family}.`;
  return Object.keys(texts).flatMap((key) =>
    key.startsWith(prefix) ? key.slice(prefix.length) : [],
  );
}
