import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import type { DraftProps } from "./planner.ts";
import { RehearsalReport } from "./RehearsalReport.tsx";

export function RehearsalTab({ planner, editor }: DraftProps) {
  const { rehearser, saver } = editor;
  const starting = useSignal(false);
  useEffect(() => void planner.attempt(() => rehearser.resume()), [rehearser]);
  const job = rehearser.latest.value;
  const outdated =
    job?.report && (job.version !== saver.version.value || saver.unsaved.value.size > 0);
  const start = async () => {
    starting.value = true;
    await planner.attempt(async () => {
      await planner.requireSaved(editor);
      await rehearser.start();
    });
    starting.value = false;
  };
  const button = rehearser.busy.value ? (
    <button type="button" onClick={() => planner.attempt(() => rehearser.cancel())}>
      {t("rehearsal.cancel")}
    </button>
  ) : (
    <button
      type="button"
      class={job?.report && !outdated ? "" : "primary"}
      disabled={starting.value || !editor.trips.value.length}
      onClick={start}
    >
      {t(job ? "rehearsal.again" : "rehearsal.start")}
    </button>
  );
  const state = (
    <p role="status" class={outdated ? "caution" : job?.state === "failed" ? "error" : "muted"}>
      {outdated
        ? t("rehearsal.outdated")
        : job && term("rehearsal_state", job.state, { percent: Math.floor(job.progress * 100) })}
    </p>
  );
  if (job?.report) {
    return (
      <div class={`column rehearsal${outdated ? " outdated" : ""}`}>
        <div class="toolbar">
          {planner.mayPlan.value && button}
          {state}
        </div>
        <RehearsalReport editor={editor} report={job.report} />
      </div>
    );
  }
  return (
    <section class="panel rehearsal waiting">
      <h2>{t("rehearsal.title")}</h2>
      <p class="muted">{t("rehearsal.hint")}</p>
      {rehearser.busy.value && <progress aria-label={t("tab.rehearsal")} value={job?.progress} />}
      {state}
      {job?.problems?.length ? <ProblemTable problems={job.problems} /> : null}
      {planner.mayPlan.value && button}
    </section>
  );
}
