/** Where a problem is: in the reader's words, in the form, and in the text. */

import { codesOf, t, term } from "../i18n/index.ts";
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

/** The same field can mean one thing in a step and another in an action. */
function fieldWords(table: string, name: string): string | undefined {
  const code = [`${table}_${name}`, name].find((each) => codesOf("drill_field").includes(each));
  return code && term("drill_field", code);
}

/** A cause begins with its field's name in the file. The form's label goes before that. */
export function causeWords(problem: Problem): string {
  const { cause, suggestion } = problemText(problem);
  const labelled = cause.replace(/^\w+(?=[:：])/, (name) => {
    const label = isInForm(problem) && fieldWords(cardOf(problem).split(" ")[0] ?? "", name);
    return label ? t("drill_editor.named_field", { label, name }) : name;
  });
  return suggestion ? `${labelled} (${suggestion})` : labelled;
}

export function isInForm({ place }: Problem): boolean {
  return /^(file|(step|required|forbidden) \d+)$/.test(place);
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
