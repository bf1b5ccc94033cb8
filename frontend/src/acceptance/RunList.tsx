import { t } from "../i18n/index.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { momentText } from "../shared/wording.ts";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import type { Bench } from "./bench.ts";
import { placed, type Run, tally } from "./results.ts";

export function RecordLink({ run }: { run: Run }) {
  return (
    <a href={`/api/v1/acceptance/runs/${run.id}/record`} target="_blank" rel="noreferrer">
      {t("acceptance.record")}
    </a>
  );
}

/** Choosing a run shows its results alone; choosing it again, the latest of each test. */
export function RunList({ bench, chosen }: { bench: Bench; chosen: { value: string } }) {
  const me = bench.desk.feed.me.value;
  const runs = bench.runs.value;
  const item = (run: Run) => {
    const id = `${run.id}`;
    const counts = tally(run.verdicts);
    const state = t(`run_state.${run.state}`, { done: run.verdicts.length, of: run.tests.length });
    return (
      <li key={id}>
        <button
          type="button"
          class="about"
          aria-pressed={chosen.value === id}
          onClick={() => {
            chosen.value = chosen.value === id ? "" : id;
          }}
        >
          <span>
            #{id} · {run.created_by} · {momentText(run.created_at)}
          </span>
          <span class={counts.failed || run.state === "failed" ? "error" : "muted"}>
            {state} · {t("acceptance.tally", counts)}
          </span>
        </button>
        {isUnderWay(run) && <progress aria-label={state} value={run.progress} />}
        {isUnderWay(run) && (me?.name === run.created_by || me?.role === "admin") && (
          <button type="button" onClick={() => bench.cancel(run)}>
            {t("app.cancel")}
          </button>
        )}
        {!isUnderWay(run) && run.verdicts.length > 0 && (
          <>
            <RecordLink run={run} />
            <a href={`/api/v1/acceptance/runs/${id}/results.json`}>JSON</a>
          </>
        )}
        {run.problems.length > 0 && <ProblemTable problems={placed(run.problems)} />}
      </li>
    );
  };
  return (
    <section class="panel listing runs" aria-label={t("acceptance.runs")}>
      <header>
        <h2>{t("acceptance.runs")}</h2>
      </header>
      <ul class="scroll">{runs.map(item)}</ul>
      {!runs.length && <p class="hint muted">{t("acceptance.no_runs")}</p>}
    </section>
  );
}
