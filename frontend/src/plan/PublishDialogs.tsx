/** Making a revision, and giving one to the running twin. */

import { type Signal, useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { failureText } from "../shared/wording.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { Days, Revision } from "./api.ts";
import type { DraftProps, Planner } from "./planner.ts";

const DAYS = ["today", "following", "all"] as const;

export function revisionText({ name, number }: Revision): string {
  return `${name} #${number}`;
}

function DaysField({ days, optional }: { days: Signal<string>; optional?: boolean }) {
  const choices = optional ? (["none", ...DAYS] as const) : DAYS;
  return (
    <>
      <SelectField
        label={t("publish.days")}
        value={days}
        options={choices.map((name) => [name, t(`publish.${name}`)])}
      />
      {days.value !== "none" && <p class="muted">{t("publish.hint")}</p>}
    </>
  );
}

async function run(planner: Planner, revision: Revision, days: string): Promise<void> {
  const answer = days === "none" ? null : await planner.api.run(revision.id, days as Days);
  planner.news.value = () =>
    answer?.status === 202
      ? t("command.pending")
      : t(answer ? "publish.running" : "publish.made", { revision: revisionText(revision) });
}

/** Makes its revision once, however many tries the twin needs. */
function usePublishing(planner: Planner, make: () => Promise<Revision>) {
  const days = useSignal("none");
  const made = useSignal<Revision | null>(null);
  const task = async () => {
    made.value ??= await make();
    void planner.poll();
    try {
      await run(planner, made.value, days.value);
    } catch (error) {
      const reason = failureText(planner.line, error);
      throw new Objection(t("publish.half", { revision: revisionText(made.value), reason }));
    }
  };
  return { days, task };
}

export function PublishDialog({ planner, editor }: DraftProps) {
  const note = useSignal("");
  const { days, task } = usePublishing(planner, async () => {
    await planner.requireSaved(editor);
    return planner.api.publish(editor.id, editor.saver.version.value, note.value);
  });
  const rehearsal = editor.rehearser.latest.value;
  const rehearsed = rehearsal?.state === "done" && rehearsal.version === editor.saver.version.value;
  const count = editor.saver.findings.value.conflict_count;
  return (
    <TaskDialog
      title={t("publish.heading", { name: planner.nameOf(editor.id) })}
      action={t("publish.title")}
      line={planner.line}
      task={task}
      onClose={planner.close}
    >
      {count > 0 && <p class="error">{t("publish.conflicts", { count })}</p>}
      {!rehearsed && <p class="caution">{t("publish.unrehearsed")}</p>}
      <TextField label={t("publish.note")} value={note} maxLength={2000} />
      <DaysField days={days} optional />
    </TaskDialog>
  );
}

interface RevisionProps {
  planner: Planner;
  revision: Revision;
}

export function RunDialog({ planner, revision }: RevisionProps) {
  const days = useSignal("following");
  return (
    <TaskDialog
      title={revisionText(revision)}
      action={t("revision.run")}
      line={planner.line}
      task={() => run(planner, revision, days.value)}
      onClose={planner.close}
    >
      <DaysField days={days} />
    </TaskDialog>
  );
}

export function RollbackDialog({ planner, revision }: RevisionProps) {
  const { days, task } = usePublishing(planner, async () => {
    const editor = planner.editors.get(revision.timetable);
    if (editor) await planner.requireSaved(editor);
    return planner.api.rollBack(revision.id);
  });
  return (
    <TaskDialog
      title={t("revision.rollback_question", { revision: revisionText(revision) })}
      action={t("revision.rollback")}
      line={planner.line}
      task={task}
      onClose={planner.close}
    >
      <p>{t("revision.rollback_hint")}</p>
      <DaysField days={days} optional />
    </TaskDialog>
  );
}
