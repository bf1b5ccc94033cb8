import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { failureText, momentText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { energyApi, type NewOptimisation, type Optimisation } from "./api.ts";
import { SavingForm } from "./SavingForm.tsx";
import { SavingTable, Verdict, wishesText } from "./SavingReport.tsx";
import { shareText } from "./words.ts";

const POLL_MS = 1000;

function stateText({ state, progress, saving }: Optimisation): string {
  if (saving && saving.saved > 0) return t("energy.saves", { share: shareText(saving.saved) });
  return t(`energy_state.${state}`, { percent: Math.floor(100 * progress) });
}

export function SavingTab({ desk, line }: ScreenProps) {
  const { twin, me } = desk.feed;
  const api = useMemo(() => energyApi(line.id), []);
  const listed = usePolled(api.list, POLL_MS).value;
  /** As it was when it was chosen or started; the list has it as it is. */
  const chosen = useSignal<Optimisation | null>(null);
  const failure = useSignal("");
  const job = listed?.find(({ id }) => id === chosen.value?.id) ?? chosen.value ?? listed?.[0];
  const mayPlan = me.value?.can_plan ?? false;
  const attempt = async (task: () => Promise<unknown>) => {
    failure.value = "";
    await task().catch((error) => setter(failure)(failureText(line, error)));
  };
  const start = (wish: NewOptimisation) => attempt(() => api.start(wish).then(setter(chosen)));
  const busy = !!job && isUnderWay(job);
  return (
    <div class="saving">
      <div class="column">
        <section class="panel">
          <h2>{t("energy.optimiser")}</h2>
          <p class="muted">{t("energy.optimiser_hint")}</p>
          {mayPlan ? (
            <SavingForm twin={twin} line={line} onStart={start} />
          ) : (
            <p>{t("energy.planners_only")}</p>
          )}
          {failure.value && (
            <p class="error" role="alert">
              {failure.value}
            </p>
          )}
        </section>
        {listed && listed.length > 0 && (
          <ul class="panel cards" aria-label={t("energy.history")}>
            {listed.map((each) => (
              <li key={each.id}>
                <button
                  type="button"
                  aria-current={each.id === job?.id}
                  onClick={() => setter(chosen)(each)}
                >
                  <strong>{each.base}</strong>
                  <span class="muted">
                    {stateText(each)} · {each.created_by} · {momentText(each.created_at)}
                  </span>
                </button>
              </li>
            ))}
          </ul>
        )}
      </div>
      {job ? (
        <section class="panel result" aria-label={t("energy.result")}>
          <h2>{job.base}</h2>
          <p class="muted">{wishesText(job)}</p>
          {busy && <progress aria-label={t("energy.optimiser")} value={job.progress} />}
          {job.saving ? (
            <Verdict saving={job.saving} />
          ) : (
            <p class={job.state === "failed" ? "error" : ""}>{stateText(job)}</p>
          )}
          {job.problems.length > 0 && <ProblemTable problems={job.problems} />}
          {busy && mayPlan && (
            <button type="button" onClick={() => attempt(() => api.cancel(job.id))}>
              {t("app.cancel")}
            </button>
          )}
          {job.draft !== null && (
            <a href={addressOf(twin, "/plan", { draft: `${job.draft}` })}>
              {t("energy.open_draft")}
            </a>
          )}
          {job.saving && <SavingTable saving={job.saving} />}
        </section>
      ) : (
        <p class="blank muted">{t(listed ? "energy.no_results" : "app.loading")}</p>
      )}
    </div>
  );
}
