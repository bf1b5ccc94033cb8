/** A drill that has ended: its scores, every action with its verdict, and the comments. */

import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import { send } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { durationText, joined, momentText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { addressOf } from "../ui/Views.tsx";
import { ActionTable } from "./ActionTable.tsx";
import { Panel } from "./Panel.tsx";
import { Outcome, Requirements, Rewinds, TeamScore } from "./Score.tsx";
import { type Report, type Session, sessionPath } from "./session.ts";
import { rolesText } from "./words.ts";

/** backend/training/sessions_api.py */
const LONGEST_COMMENT = 4000;

interface CommentProps {
  line: Line;
  session: Session;
  text: string;
  /** Without one, it is for the whole team. */
  trainee?: string;
}

function Comment({ line, session, text, trainee }: CommentProps) {
  const typed = useSignal<string | null>(null);
  const title = trainee ? t("debrief.comment_on", { trainee }) : t("debrief.comment_on_team");
  const save = () =>
    send("PUT", `${sessionPath(session.id)}/comment`, { text: typed.value, trainee });
  return (
    <div class="comment">
      {text && <blockquote>{text}</blockquote>}
      {session.instructs && (
        <button type="button" onClick={() => setter(typed)(text)}>
          {title}…
        </button>
      )}
      {typed.value !== null && (
        <TaskDialog
          title={title}
          action={t("training.save")}
          line={line}
          wide
          task={save}
          onClose={() => setter(typed)(null)}
        >
          <textarea
            aria-label={t("training.comment")}
            rows={6}
            maxLength={LONGEST_COMMENT}
            value={typed.value}
            onInput={({ currentTarget }) => setter(typed)(currentTarget.value)}
          />
        </TaskDialog>
      )}
    </div>
  );
}

function replayAddress({ source, recording }: Session, view: string, at: number): string {
  return addressOf(source, view, { replay: `${recording}`, at: `${at}` });
}

function Replays({ session, from_t }: { session: Session; from_t: number }) {
  if (session.recording === null) {
    return <p class="muted">{t(session.keeping ? "debrief.keeping" : "debrief.no_recording")}</p>;
  }
  return (
    <>
      <a class="action" href={replayAddress(session, "/diagram", from_t)}>
        {t("debrief.replay_diagram")}
      </a>
      <a class="action" href={replayAddress(session, "", from_t)}>
        {t("debrief.replay_scene")}
      </a>
    </>
  );
}

function OwnResults({ line, session }: { line: Line; session: Session }) {
  return (
    <Panel title={t("training.results")} padded>
      <ul class="rows">
        {session.results.map((result) => (
          <li key={result.id}>
            <div class="grow">
              <strong>{result.trainee}</strong> <Outcome tally={result} />
              <p class="muted">
                {joined([rolesText(result.roles), !result.attended && t("training.absent")])}
              </p>
              <Comment {...{ line, session }} text={result.comment} trainee={result.trainee} />
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

export function Debrief({
  line,
  session,
  report,
}: ScreenProps & { session: Session; report: Report }) {
  const { instructor, ended_at, ending, recording } = session;
  const seek = ({ t }: { t: number }) => location.assign(replayAddress(session, "/diagram", t));
  return (
    <div class="columns">
      <div>
        <Panel
          title={t("debrief.of", { title: said(session.title) })}
          tools={<a href={addressOf(session.source, "/training")}>{t("training.all")}</a>}
          padded
        >
          <TeamScore report={report} />
          <p class="muted">
            {joined([
              ending && term("drill_ending", ending),
              durationText(report.until_t - report.began_t),
              ended_at && momentText(ended_at),
              `${t("training.instructor")} ${instructor}`,
            ])}
          </p>
          <div class="toolbar">
            <Replays session={session} from_t={report.began_t} />
          </div>
          <Comment line={line} session={session} text={session.comment} />
        </Panel>
        <Panel title={t("training.actions")}>
          <ActionTable
            label={t("debrief.actions")}
            line={line}
            actions={report.actions}
            onChoose={recording === null ? undefined : seek}
          />
        </Panel>
        <Rewinds line={line} session={session} />
      </div>
      <div>
        <OwnResults line={line} session={session} />
        <Requirements report={report} />
      </div>
    </div>
  );
}
