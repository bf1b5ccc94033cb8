/** Where a problem is: in the reader's words, in the form, and in the text. */

import { t, term } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import { problemText } from "../shared/wording.ts";

/** From `step 2, expect 1` or `line 3, column 7`. */
export function placeWords(place: string): string {
  const parts = place.split(", ").map((part) => {
    const [, word, number] = /^([a-z]+) (\d+)$/.exec(part) ?? [];
    return word && number ? term("drill_place", word, { number }) : null;
  });
  if (parts.every(Boolean)) return parts.join(" · ");
  return t(place === "end of document" ? "drill_editor.at_end" : "drill_editor.whole");
}

export function causeWords(problem: Problem): string {
  const { cause, suggestion } = problemText(problem);
  return suggestion ? `${cause} (${suggestion})` : cause;
}

/** The table that it is in, such as `step 2`. */
export function cardOf({ place }: Problem): string {
  return place.split(", ")[0] ?? "";
}

/** From 0. For a field outside any table, the line that sets it, or else the first. */
export function lineOf(text: string, problem: Problem): number {
  const lines = text.split("\n");
  const [word = "", number = 1] = cardOf(problem).split(" ");
  if (word === "line") return Number(number) - 1;
  if (word === "end") return lines.length - 1;
  const nameIn = (line: string) => /^\s*\[*\s*(\w+)\s*(\]|=|\.\w+\s*=)/.exec(line)?.[1];
  const name = word === "file" ? problem.cause.split(":")[0] : word;
  const found = lines.flatMap((line, index) => (nameIn(line) === name ? index : []));
  return found[Number(number) - 1] ?? found[0] ?? 0;
}
