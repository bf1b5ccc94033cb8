import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import "./facts.css";

export type Fact = [name: Key, value: ComponentChildren, look?: string | false];

/** Names on the left, values on the right. */
export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl class="facts">
      {facts.map(([name, value, look]) => (
        <div key={name}>
          <dt class="muted">{t(name)}</dt>
          <dd class={look || ""}>{value ?? "–"}</dd>
        </div>
      ))}
    </dl>
  );
}
