/** Reads what is typed into the page's forms, or objects in the reader's words. */

import { type Key, t } from "../i18n/index.ts";
import { ApiError, type Problem } from "../shared/api.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { numberText } from "../shared/wording.ts";
import { Objection } from "../ui/TaskDialog.tsx";

const GROUPED = /^[1-9]\d{0,2}(,\d{3})+$/;

export function numberIn(name: string, text: string, least: number, most: number): number {
  const typed = text.normalize("NFKC").trim();
  const value = Number(typed.replace(/,/g, GROUPED.test(typed) ? "" : ".") || Number.NaN);
  if (value >= least && value <= most) return value;
  throw new Objection(
    t("demand.bad_number", { name, least: numberText(least), most: numberText(most) }),
  );
}

export function timeIn(name: Key, text: string): number {
  const time_s = parseClock(text);
  if (time_s === null) throw new Objection(t("demand.bad_time", { name: t(name) }));
  return time_s;
}

export function periodIn(from: string, until: string): { from_s: number; until_s: number } {
  const from_s = from.trim() ? timeIn("demand.from", from) : 0;
  const until_s = until.trim() ? timeIn("demand.until", until) : 48 * 3600;
  if (until_s <= from_s) throw new Objection(t("demand.bad_period"));
  return { from_s, until_s };
}

export function timeText(time_s: number): string {
  return clockText(time_s).replace(/:00$/, "");
}

/** Sends a file with the fields that are filled in. A refusal's problems go to `problems`. */
export async function sendFile<T>(
  post: (form: FormData) => Promise<T>,
  file: File,
  fields: Record<string, string>,
  problems: { value: Problem[] },
): Promise<T> {
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new Objection(t("upload.changed"));
    });
  const form = new FormData();
  form.set("file", file);
  for (const [name, value] of Object.entries(fields)) if (value.trim()) form.set(name, value);
  problems.value = [];
  return post(form).catch((error) => {
    if (!(error instanceof ApiError)) throw error;
    problems.value = error.problems;
    if (error.status === 413) throw new Objection(t("upload.too_large"));
    const count = error.problems.length;
    throw count ? new Objection(t("upload.refused", { count })) : error;
  });
}
