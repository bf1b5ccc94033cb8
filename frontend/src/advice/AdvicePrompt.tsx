import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { setter } from "../ui/Fields.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Outlook, Working } from "./AdvicePanel.tsx";
import { Foresight } from "./foresight.ts";
import { ApplyDialog, type Chosen, Headline, mayApply } from "./Options.tsx";

/** On the track diagram: the best option, or the steps that wait. Nothing on a quiet line. */
export function AdvicePrompt({ desk, line }: { desk: Desk; line: Line }) {
  const foresight = useMemo(() => new Foresight(desk), [desk]);
  useEffect(() => foresight.start(), [foresight]);
  const chosen = useSignal<Chosen | null>(null);
  const entry = foresight.entry.value;
  const advice = entry?.stale ? null : entry?.advice;
  const option = advice?.options[0];
  const best = entry && advice && option && { entry, advice, option };
  const late = foresight.disrupted.value;
  const count = foresight.waiting.value.length;
  if (!(late || count || chosen.value || option?.verdict === "better")) return null;
  return (
    <section class="panel counsel prompt" aria-label={t("recovery.title")}>
      <h2>{t("recovery.title")}</h2>
      <Outlook foresight={foresight} />
      {entry && foresight.busy.value && <Working entry={entry} />}
      {best && (
        <div class="headline" role="status">
          <Headline {...{ foresight, line }} {...best} />
        </div>
      )}
      {count > 0 && <p>{t("recovery.waiting", { count })}</p>}
      <footer>
        <a href={addressOf(desk.feed.twin, "/graph", { advice: "1" })}>{t("recovery.open")}</a>
        {best && mayApply(foresight, best) && (
          <button type="button" class="primary" onClick={() => setter(chosen)(best)}>
            {t("recovery.apply")}
          </button>
        )}
      </footer>
      {chosen.value && (
        <ApplyDialog
          {...{ foresight, line }}
          {...chosen.value}
          onClose={() => setter(chosen)(null)}
        />
      )}
    </section>
  );
}
