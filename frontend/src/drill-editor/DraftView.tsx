import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import { Choices } from "../ui/Choices.tsx";
import type { Vocabulary } from "./api.ts";
import { DraftBar, type DraftProps } from "./DraftBar.tsx";
import { DrillForm } from "./DrillForm.tsx";
import type { Draft } from "./draft.ts";
import { cardOf, causeWords, isInForm, lineOf, placeWords } from "./places.ts";
import { RehearsalPanel } from "./RehearsalPanel.tsx";

const TABS = ["form", "text"] as const;

function selectLine(area: HTMLTextAreaElement, number: number): void {
  const lines = area.value.split("\n");
  const start = lines.slice(0, number).reduce((sum, line) => sum + line.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (lines[number]?.length ?? 0));
  area.scrollTop = (area.scrollHeight * number) / lines.length - area.clientHeight / 3;
}

function ProblemList({ draft, onPick }: { draft: Draft; onPick(problem: Problem): void }) {
  const problems = draft.problems.value;
  const count = problems.length;
  return (
    <section class="panel" aria-label={t("upload.problems")} aria-busy={Boolean(draft.ahead.value)}>
      <h2>{t(count ? "drill_editor.problem_count" : "drill_editor.no_problems", { count })}</h2>
      {count > 0 && <p class="muted">{t("drill_editor.problems_hint")}</p>}
      <ul class="cards">
        {problems.map((problem, index) => (
          <li key={index}>
            <button type="button" onClick={() => onPick(problem)}>
              <strong>{placeWords(problem.place)}</strong>
              <span class="error">{causeWords(problem)}</span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function DraftView({ vocabulary, ...props }: DraftProps & { vocabulary: Vocabulary }) {
  const { twin, draft } = props;
  const tab = useSignal<(typeof TABS)[number]>(draft.document.value ? "form" : "text");
  const open = useSignal("");
  const picked = useSignal<{ problem: Problem } | null>(null);
  const pane = useRef<HTMLDivElement>(null);
  const choose = (name: (typeof TABS)[number]) => {
    tab.value = name;
    void draft.settleQuietly();
  };
  const pick = (problem: Problem) => {
    if (!isInForm(problem) || !draft.document.value) choose("text");
    open.value = cardOf(problem);
    picked.value = { problem };
  };
  useEffect(() => {
    const problem = picked.value?.problem;
    if (!problem) return;
    const area = pane.current?.querySelector<HTMLTextAreaElement>(".source");
    if (area) selectLine(area, lineOf(area.value, problem));
    else pane.current?.querySelector(`[data-place="${cardOf(problem)}"]`)?.scrollIntoView();
  }, [picked.value]);
  return (
    <>
      <div class="panel column draft" ref={pane}>
        <DraftBar {...props} />
        <Choices
          label={t("drill_editor.shown_as")}
          options={TABS.map((name) => [name, t(`drill_editor.${name}`)] as const)}
          value={tab.value}
          onChoose={choose}
        />
        {tab.value === "text" && (
          <textarea
            class="source"
            aria-label={t("drill_editor.text")}
            spellcheck={false}
            wrap="off"
            readOnly={draft.shipped || draft.ahead.value === "form"}
            value={draft.text.value}
            onInput={({ currentTarget }) => draft.type(currentTarget.value)}
          />
        )}
        {tab.value === "form" && draft.document.value && (
          <div class="scroll">
            <fieldset class="drill-form" disabled={draft.shipped || draft.ahead.value === "text"}>
              <DrillForm
                drill={draft.form}
                vocabulary={vocabulary}
                problems={draft.problems.value}
                open={open}
              />
            </fieldset>
          </div>
        )}
        {tab.value === "form" && !draft.document.value && (
          <p class="blank muted">{t("drill_editor.not_toml")}</p>
        )}
      </div>
      <aside class="column">
        <ProblemList draft={draft} onPick={pick} />
        <RehearsalPanel twin={twin} draft={draft} />
      </aside>
    </>
  );
}
