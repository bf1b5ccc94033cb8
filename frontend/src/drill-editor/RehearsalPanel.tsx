import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { durationText, failureText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { drillsApi, type Played, type Rehearsal } from "./api.ts";
import { ProblemLines } from "./Cards.tsx";
import { listOf, type Table, tableOf, textOf } from "./document.ts";
import type { Draft } from "./draft.ts";

const POLL_MS = 500;

/** A job, with the drill as it was sent. */
interface Tried {
  job: Rehearsal;
  text: string;
  drill: Table;
}

function ruleText(rules: unknown, id: string): string {
  const rule = listOf(rules)
    .map(tableOf)
    .find((each) => each.id === id);
  return said(textOf(rule?.text));
}

/** All that kept it from full marks. */
function shortfalls({ score, stuck, steps_taken }: Played, drill: Table): string[] {
  const line = (verdict: string, text: string) => `${term("drill_verdict", verdict)} · ${text}`;
  const unfinished = steps_taken < listOf(drill.step).length;
  return [
    ...score.forbidden
      .filter(({ attempts }) => attempts.length)
      .map(({ id }) => line("forbidden", ruleText(drill.forbidden, id))),
    ...score.required
      .filter(({ standing }) => standing !== "met")
      .map(({ id, standing }) => line(standing, ruleText(drill.required, id))),
    ...stuck.map(({ text, observed }) =>
      t("drill_editor.check_failed", { check: said(text), observed }),
    ),
    ...(unfinished ? [t("drill_editor.step_untaken", { number: steps_taken + 1 })] : []),
  ];
}

function Outcome({ played, drill }: { played: Played; drill: Table }) {
  const { percent, passed, failures } = played.score.team;
  const reasons = failures.map((failure) => term("drill_failure", failure));
  const lines = shortfalls(played, drill);
  return (
    <li aria-label={said(played.title)}>
      <strong>{said(played.title)}</strong>
      <p class={played.as_meant ? "" : "error"}>
        {t(
          `drill_editor.${passed ? "passes" : "fails"}_${played.as_meant ? "rightly" : "wrongly"}`,
        )}
        {` · ${percent}% · ${durationText(played.watched_s)}`}
      </p>
      {lines.length > 0 && (
        <details open={!played.as_meant}>
          <summary class="muted">{reasons.join(" · ") || t("drill_editor.shortfalls")}</summary>
          {lines.map((line) => (
            <p key={line}>{line}</p>
          ))}
        </details>
      )}
    </li>
  );
}

function Results({ job, drill }: Tried) {
  const unproven = job.state === "done" && job.played.every(({ harmful }) => harmful);
  return (
    <>
      {job.state !== "done" && <p class="muted">{t(`drill_job.${job.state}`)}</p>}
      <ProblemLines problems={job.problems} />
      {unproven && <p class="caution">{t("drill_editor.no_correct")}</p>}
      <ul>
        {job.played.map((played) => (
          <Outcome key={played.response} played={played} drill={drill} />
        ))}
      </ul>
    </>
  );
}

export function RehearsalPanel({ twin, draft }: { twin: string; draft: Draft }) {
  const tried = useSignal<Tried | null>(null);
  const failure = useSignal("");
  const job = tried.value?.job;
  const busy = !!job && isUnderWay(job);
  const show = (newer: Rehearsal) => {
    if (tried.value?.job.id === newer.id) tried.value = { ...tried.value, job: newer };
  };
  const fail = (error: unknown) => setter(failure)(failureText(null, error));
  useEffect(() => {
    if (!busy) return;
    const timer = setInterval(() => drillsApi.rehearsal(job.id).then(show, () => null), POLL_MS);
    return () => clearInterval(timer);
  }, [busy, job?.id]);
  const start = async () => {
    failure.value = "";
    await draft.settle();
    if (draft.problems.value.length) return;
    const [text, drill] = [draft.text.value, tableOf(draft.document.value)];
    tried.value = { text, drill, job: await drillsApi.rehearse(twin, text) };
  };
  return (
    <section class="panel rehearsal" aria-label={t("drill_editor.rehearsal")}>
      <h2>{t("drill_editor.rehearsal")}</h2>
      <p class="muted">{t("drill_editor.rehearsal_hint")}</p>
      {busy ? (
        <div class="toolbar">
          <progress class="grow" aria-label={t("drill_editor.rehearsal")} value={job.progress} />
          <button type="button" onClick={() => drillsApi.cancel(job.id).then(show, fail)}>
            {t("app.cancel")}
          </button>
        </div>
      ) : (
        <button
          type="button"
          disabled={draft.problems.value.length > 0}
          onClick={() => start().catch(fail)}
        >
          {t("drill_editor.try")}
        </button>
      )}
      {failure.value && (
        <p class="error" role="alert">
          {failure.value}
        </p>
      )}
      {tried.value && tried.value.text !== draft.text.value && (
        <p class="caution">{t("drill_editor.outdated")}</p>
      )}
      {tried.value && <Results {...tried.value} />}
    </section>
  );
}
