import { t } from "../i18n/index.ts";
import type { Fact } from "./fact.ts";
import "./facts.css";

/** Names on the left and values on the right, unless `layout` names another class. */
export function Facts({ facts, layout = "facts" }: { facts: Fact[]; layout?: string }) {
  return (
    <dl class={layout}>
      {facts.map(([name, value, look]) => (
        <div key={name}>
          <dt class="muted">{t(name)}</dt>
          <dd class={look || ""}>{value ?? "–"}</dd>
        </div>
      ))}
    </dl>
  );
}
