import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { ArgumentFields, enteredIn } from "../dispatch/commands/ArgumentDialog.tsx";
import type { Situation } from "../dispatch/facts.ts";
import { t, term } from "../i18n/index.ts";
import type { Command } from "../shared/api.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { LATEST_STEP_S, type Step } from "./api.ts";
import { KINDS, type Kind, offersFor, subjectsOf } from "./offers.ts";
import { endingOf, hasEnding, parseAfter } from "./steps.ts";

interface Props {
  twin: string;
  situation: Situation;
  onAdd(steps: Step[]): void;
  onClose(): void;
}

function timed(command: Command, after: string, lasting: string): Step[] {
  const [after_s, for_s] = [parseAfter(after.trim() || "0"), parseAfter(lasting.trim() || "0")];
  if (after_s === null || for_s === null || after_s + for_s > LATEST_STEP_S) {
    throw new Objection(t("whatif.bad_time"));
  }
  const ending = for_s ? endingOf(command) : null;
  return [{ after_s, command }, ...(ending ? [{ after_s: after_s + for_s, command: ending }] : [])];
}

/** A choice that falls back on the first option when its own is no longer one of them. */
function useChoice(options: readonly (readonly [string, string])[]): { value: string } {
  const chosen = useSignal("");
  return {
    get value() {
      const { value } = chosen;
      return options.some(([each]) => each === value) ? value : (options[0]?.[0] ?? "");
    },
    set value(value) {
      chosen.value = value;
    },
  };
}

export function StepDialog({ twin, situation: given, onAdd, onClose }: Props) {
  const situation = useMemo(() => given, []); // the lists must not change under the pointer
  const kinds = KINDS.map((each) => [each, term("whatif_subject", each)] as const);
  const kindChoice = useChoice(kinds);
  const kind = kindChoice.value as Kind;
  const subjects = subjectsOf(situation, kind);
  const subject = useChoice(subjects);
  const offers = offersFor(situation, kind, subject.value);
  const texts = offers.map(({ text }) => [text, text] as const);
  const text = useChoice(texts);
  const [after, lasting] = [useSignal("0"), useSignal("")];

  const offer = offers.find((each) => each.text === text.value);
  const form = offer && "form" in offer ? offer.form : null;
  const ready = offer && "command" in offer ? offer.command : undefined;
  const ends = offer && hasEnding(offer.kind, ready);
  const add = () => {
    const command = ready ?? form?.command(...enteredIn(form));
    if (command) onAdd(timed(command, after.value, ends ? lasting.value : ""));
  };
  return (
    <TaskDialog
      title={t("whatif.add_step")}
      action={t("whatif.add")}
      line={situation.line}
      task={add}
      onClose={onClose}
    >
      <SelectField label={t("whatif.applies_to")} value={kindChoice} options={kinds} />
      {subjects.length > 0 && (
        <SelectField label={term("whatif_subject", kind)} value={subject} options={subjects} />
      )}
      <SelectField label={t("whatif.command")} value={text} options={texts} />
      {form && <ArgumentFields key={`${subject.value} ${text.value}`} twin={twin} form={form} />}
      <div class="fields">
        <TextField label={t("whatif.after")} value={after} />
        {ends && (
          <TextField label={t("whatif.lasting")} value={lasting} placeholder={t("whatif.stays")} />
        )}
      </div>
    </TaskDialog>
  );
}
