import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { Desk, Question } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { argumentTexts } from "../shared/wording.ts";
import { Dialog } from "./Dialog.tsx";
import "./facts.css";

function Ask({ line, question }: { line: Line; question: Question }) {
  const { command, expires_s, answer } = question;
  const left_s = useSignal(Math.ceil(expires_s));
  useEffect(() => {
    const endMs = performance.now() + expires_s * 1000;
    const timer = setInterval(() => {
      left_s.value = Math.ceil((endMs - performance.now()) / 1000);
      if (left_s.value <= 0) answer("lapsed");
    }, 250);
    return () => clearInterval(timer);
  }, []);
  // Closing the dialog first gives the focus back to whatever had it.
  const confirmed = useSignal(false);
  const confirm = () => {
    confirmed.value = true;
    return true;
  };
  return (
    <Dialog
      title={t("confirm.title", { command: term("command", command.kind) })}
      action={t("confirm.action")}
      look="danger"
      onConfirm={confirm}
      onClose={() => answer(confirmed.value ? "confirmed" : "cancelled")}
    >
      <dl class="facts">
        {argumentTexts(line, command).map(([name, value]) => (
          <div key={name}>
            <dt class="muted">{name}</dt>
            <dd>
              <strong>{value}</strong>
            </dd>
          </div>
        ))}
      </dl>
      <p>{t("confirm.hint")}</p>
      <p class="muted">{t("confirm.left", { s: left_s.value })}</p>
    </Dialog>
  );
}

/** Reads a safety-related command back, and waits for the user to confirm it (GBT 9.7). */
export function SecondStep({ desk }: { desk: Desk }) {
  const question = desk.question.value;
  const line = desk.feed.line.value;
  return question && line && <Ask key={question.confirmation} line={line} question={question} />;
}
