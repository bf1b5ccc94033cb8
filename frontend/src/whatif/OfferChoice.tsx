/** The fields of a dialog that chooses a subject, one of its commands, and the arguments. */

import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { ArgumentFields, enteredIn } from "../dispatch/commands/ArgumentDialog.tsx";
import type { Offer } from "../dispatch/commands/offer.ts";
import type { Situation } from "../dispatch/facts.ts";
import { t, term } from "../i18n/index.ts";
import { type Options, SelectField } from "../ui/Fields.tsx";
import { type Kind, subjectsOf } from "./offers.ts";

/** A choice that falls back on the first option when its own is no longer one of them. */
function useChoice(options: Options): { value: string } {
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

export function useOfferChoice(
  twin: string,
  given: Situation,
  offered: readonly Kind[],
  offersFor: (situation: Situation, kind: Kind, id: string) => Offer[],
) {
  const situation = useMemo(() => given, []); // the lists must not change under the pointer
  const kinds = offered.map((each) => [each, term("whatif_subject", each)] as const);
  const kindChoice = useChoice(kinds);
  const kind = kindChoice.value as Kind;
  const subjects = subjectsOf(situation, kind);
  const subject = useChoice(subjects);
  const offers = offersFor(situation, kind, subject.value);
  const texts = offers.map(({ text }) => [text, text] as const);
  const text = useChoice(texts);

  const offer = offers.find((each) => each.text === text.value);
  const form = offer && "form" in offer ? offer.form : null;
  const ready = offer && "command" in offer ? offer.command : undefined;
  const fields = (
    <>
      <SelectField label={t("whatif.applies_to")} value={kindChoice} options={kinds} />
      {subjects.length > 0 && (
        <SelectField label={term("whatif_subject", kind)} value={subject} options={subjects} />
      )}
      <SelectField label={t("whatif.command")} value={text} options={texts} />
      {form && <ArgumentFields key={`${subject.value} ${text.value}`} twin={twin} form={form} />}
    </>
  );
  return { fields, offer, ready, command: () => ready ?? form?.command(...enteredIn(form)) };
}
