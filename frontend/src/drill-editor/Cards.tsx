import type { ComponentChildren } from "preact";
import { t } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import { setter } from "../ui/Fields.tsx";
import { items, listOf, type Slot, swap, type Table, tableOf } from "./document.ts";
import { cardOf, causeWords, placeWords } from "./places.ts";

type CardKind = "step" | "required" | "forbidden";

interface Props {
  kind: CardKind;
  slot: Slot;
  problems: Problem[];
  /** The place of the card that is open, such as `step 2`. */
  open: { value: string };
  summary(table: Table): string;
  children(card: Slot, index: number): ComponentChildren;
}

export function ProblemLines({ problems }: { problems: Problem[] }) {
  return (
    <>
      {problems.map((problem, index) => (
        <p key={index} class="error">
          {causeWords(problem)}
        </p>
      ))}
    </>
  );
}

/** The tables of one kind, in order. One card of the form is open at a time. */
export function Cards({ kind, slot, problems, open, summary, children }: Props) {
  const cards = items(slot);
  const placeOf = (index: number) => `${kind} ${index + 1}`;
  const move = (from: number, to: number) => {
    swap(slot, from, to);
    open.value = placeOf(to);
  };
  const add = () => {
    slot.set([...listOf(slot.value), {}]);
    open.value = placeOf(cards.length);
  };
  const remove = (card: Slot) => {
    card.set(undefined);
    open.value = "";
  };
  return (
    <section aria-label={t(`drill_editor.${kind}_list`)}>
      <h3>{t(`drill_editor.${kind}_list`)}</h3>
      <p class="muted">{t(`drill_editor.${kind}_hint`)}</p>
      {cards.map((card, index) => {
        const place = placeOf(index);
        const own = problems.filter((problem) => cardOf(problem) === place);
        const shown = open.value === place;
        return (
          <article key={place} class="card" aria-label={placeWords(place)} data-place={place}>
            <a
              href={`#${kind}-${index + 1}`}
              aria-expanded={shown}
              onClick={(event) => {
                event.preventDefault();
                setter(open)(shown ? "" : place);
              }}
            >
              <b>{index + 1}</b>
              <span>{summary(tableOf(card.value))}</span>
              {own.length > 0 && (
                <em class="error">{t("drill_editor.problem_count", { count: own.length })}</em>
              )}
            </a>
            {shown && (
              <div>
                {children(card, index)}
                <ProblemLines problems={own} />
                <div class="toolbar">
                  <button type="button" disabled={!index} onClick={() => move(index, index - 1)}>
                    {t("drill_editor.up")}
                  </button>
                  <button
                    type="button"
                    disabled={index === cards.length - 1}
                    onClick={() => move(index, index + 1)}
                  >
                    {t("drill_editor.down")}
                  </button>
                  <button type="button" class="danger" onClick={() => remove(card)}>
                    {t(`drill_editor.${kind}_remove`)}
                  </button>
                </div>
              </div>
            )}
          </article>
        );
      })}
      <button type="button" onClick={add}>
        {t(`drill_editor.${kind}_add`)}
      </button>
    </section>
  );
}
