import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { joined, refusalText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Foresight, Step } from "./foresight.ts";
import { commandText, dueText, inOrder } from "./words.ts";

function stateText(line: Line, step: Step): string | null {
  const { state, given } = step;
  if (state === "waiting") return t("step.waiting", { due: dueText(step) });
  if (!given) return term("step", state, { user: step.cancelled_by ?? "" });
  const { blocker, subject, train } = given;
  return joined([
    given.t !== null && clockText(given.t),
    term("result", given.result),
    blocker && refusalText(line, { blocker, subject: subject ?? "", train }),
  ]);
}

/** The steps of applied advice: what has been given, and what still waits. */
export function Steps({ foresight, line }: { foresight: Foresight; line: Line }) {
  const asking = useSignal<Step | "all" | null>(null);
  const [steps, asked, may] = [foresight.steps.value, asking.value, foresight.mayAsk.value];
  const close = () => setter(asking)(null);
  if (!steps.length) return null;
  return (
    <section class="steps" aria-label={t("recovery.steps")}>
      <header>
        <h3>{t("recovery.steps_of", { user: steps.at(-1)?.user ?? "" })}</h3>
        {may && foresight.waiting.value.length > 0 && (
          <button type="button" onClick={() => setter(asking)("all")}>
            {t("recovery.call_off")}
          </button>
        )}
      </header>
      <ul class="rows">
        {inOrder(steps).map((step) => (
          <li key={step.id} data-state={step.state}>
            <div>
              {commandText(line, step)}
              <span class={step.given?.blocker ? "caution" : "muted"}>{stateText(line, step)}</span>
            </div>
            {may && step.state === "waiting" && (
              <button type="button" onClick={() => setter(asking)(step)}>
                {t("recovery.cancel")}
              </button>
            )}
          </li>
        ))}
      </ul>
      {asked && (
        <TaskDialog
          title={t(asked === "all" ? "recovery.call_off_question" : "recovery.cancel_question")}
          action={t(asked === "all" ? "recovery.call_off_confirm" : "recovery.cancel_confirm")}
          look="danger"
          line={line}
          task={() => (asked === "all" ? foresight.callOff() : foresight.cancel(asked))}
          onClose={close}
        >
          <p>{asked === "all" ? t("recovery.call_off_hint") : commandText(line, asked)}</p>
          {asked !== "all" && asked.ends != null && (
            <p class="caution">{t("recovery.cancel_hint")}</p>
          )}
        </TaskDialog>
      )}
    </section>
  );
}
