import type { ComponentChildren } from "preact";
import type { Key } from "../i18n/index.ts";

export type Fact = [name: Key, value: ComponentChildren, look?: string | false];

/** Those of the facts that have something to say. */
export function unusual(...facts: Fact[]): Fact[] {
  return facts.filter(([, value]) => value);
}
