import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { durationText, joined } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { Causes } from "./Causes.tsx";
import type { Advice, AdviceEntry, Foresight } from "./foresight.ts";
import { ApplyDialog, type Chosen, OptionCard } from "./Options.tsx";
import { Steps } from "./Steps.tsx";
import "./advice.css";

interface Props {
  foresight: Foresight;
  line: Line;
}

export function Outlook({ foresight }: { foresight: Foresight }) {
  const worst_s = foresight.forecast.value?.worst_delay_s ?? 0;
  if (!foresight.fresh.value) return <p class="muted">{t("forecast.none")}</p>;
  if (!foresight.disrupted.value) return <p class="muted">{t("forecast.calm")}</p>;
  return <p class="caution">{t("forecast.late", { min: Math.round(worst_s / 60) })}</p>;
}

export function Working({ entry }: { entry: AdviceEntry }) {
  return (
    <label class="working muted">
      {t("recovery.working")}
      <progress value={entry.progress} />
    </label>
  );
}

/** How old the forecast on the graph is. */
export function ForecastAge({ foresight }: { foresight: Foresight }) {
  const [forecast, frame] = [foresight.forecast.value, foresight.desk.feed.frame.value];
  if (!forecast || !frame) return null;
  const age = durationText(Math.max(frame.t - forecast.t, 0));
  return (
    <span class={`forecast-age ${foresight.fresh.value ? "muted" : "caution"}`}>
      {t(foresight.fresh.value ? "forecast.age" : "forecast.stale", { age })}
    </span>
  );
}

function basisText(advice: Advice): string | null {
  return joined(
    [
      t(`recovery.by_${advice.by}`, { from: clockText(advice.t), to: clockText(advice.until_t) }),
      !advice.recovered && t("recovery.not_recovered"),
      !advice.complete && t("recovery.incomplete"),
    ],
    " ",
  );
}

export function AdvicePanel({ foresight, line }: Props) {
  const chosen = useSignal<Chosen | null>(null);
  const entry = foresight.entry.value;
  const advice = entry?.advice;
  const ask = () => foresight.ask().catch((error) => foresight.desk.report(error));
  return (
    <section class="panel listing counsel" aria-label={t("recovery.title")}>
      <header>
        <h2>{t("recovery.title")}</h2>
        {foresight.mayAsk.value && (
          <button type="button" disabled={foresight.busy.value} onClick={ask}>
            {t(entry ? "recovery.ask_again" : "recovery.ask")}
          </button>
        )}
      </header>
      <div class="scroll">
        <Outlook foresight={foresight} />
        <Causes {...{ foresight, line }} />
        <Steps {...{ foresight, line }} />
        {entry && foresight.busy.value && <Working entry={entry} />}
        {entry?.state === "failed" && (
          <p class="error" role="alert">
            {t("recovery.failed", { cause: entry.problems[0]?.cause ?? "" })}
          </p>
        )}
        {entry && advice && (
          <>
            {entry.stale && entry.applied === null && (
              <p class="caution" role="status">
                {t("recovery.stale", { reason: term("stale", entry.stale) })}
              </p>
            )}
            {!entry.stale && advice.options[0]?.verdict === "nothing" && (
              <p>{t(advice.options[1] ? "recovery.nothing_best" : "recovery.no_options")}</p>
            )}
            <ol class={entry.stale ? "options is-past" : "options"}>
              {advice.options.map((option, i) => (
                <OptionCard
                  key={`${entry.id} ${i}`}
                  {...{ foresight, line, entry, advice, option }}
                  onApply={() => setter(chosen)({ entry, advice, option })}
                />
              ))}
            </ol>
            <p class="muted basis">{basisText(advice)}</p>
          </>
        )}
      </div>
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
