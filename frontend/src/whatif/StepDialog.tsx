import { useSignal } from "@preact/signals";
import type { Situation } from "../dispatch/facts.ts";
import { t } from "../i18n/index.ts";
import type { Command } from "../shared/api.ts";
import { TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { LATEST_STEP_S, type Step } from "./api.ts";
import { useOfferChoice } from "./OfferChoice.tsx";
import { KINDS, offersFor } from "./offers.ts";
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

export function StepDialog({ twin, situation, onAdd, onClose }: Props) {
  const { fields, offer, ready, command } = useOfferChoice(twin, situation, KINDS, offersFor);
  const [after, lasting] = [useSignal("0"), useSignal("")];
  const ends = offer && hasEnding(offer.kind, ready);
  const add = () => {
    const chosen = command();
    if (chosen) onAdd(timed(chosen, after.value, ends ? lasting.value : ""));
  };
  return (
    <TaskDialog
      title={t("whatif.add_step")}
      action={t("whatif.add")}
      line={situation.line}
      task={add}
      onClose={onClose}
    >
      {fields}
      <div class="fields">
        <TextField label={t("whatif.after")} value={after} />
        {ends && (
          <TextField label={t("whatif.lasting")} value={lasting} placeholder={t("whatif.stays")} />
        )}
      </div>
    </TaskDialog>
  );
}
