import { t } from "../i18n/index.ts";
import type { Fact } from "./fact.ts";
import "./facts.css";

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
