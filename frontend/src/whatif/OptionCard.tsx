import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { type Options, Select } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { MOST_OPTIONS, type Option, type Step } from "./api.ts";
import { colourOf } from "./figures.ts";
import { afterText, commandText, inOrder, optionName, parseAfter } from "./steps.ts";
import type { Studio } from "./studio.ts";

const LONGEST_NAME = 200;

interface RowProps {
  line: Line;
  step: Step;
  seconds: number;
  onChange(step: Step | null): void;
}

function StepRow({ line, step, seconds, onChange }: RowProps) {
  const { title, detail } = commandText(line, step.command);
  const typed = useSignal<string | null>(null);
  const invalid = typed.value !== null && parseAfter(typed.value) === null;
  const take = () => {
    const after_s = parseAfter(typed.value ?? "");
    typed.value = null;
    if (after_s !== null) onChange({ ...step, after_s });
  };
  return (
    <li>
      <input
        aria-label={t("whatif.after")}
        title={t("whatif.after")}
        aria-invalid={invalid}
        value={typed.value ?? afterText(step.after_s)}
        onInput={({ currentTarget }) => {
          typed.value = currentTarget.value;
        }}
        onBlur={take}
        onKeyDown={({ key }) => key === "Enter" && take()}
      />
      <p>
        {title} <span class="muted">{detail}</span>
        {step.after_s > seconds && <span class="caution"> {t("whatif.too_late")}</span>}
      </p>
      <button type="button" aria-label={t("whatif.drop_step")} onClick={() => onChange(null)}>
        <Icon name="close" />
      </button>
    </li>
  );
}

interface Props {
  studio: Studio;
  line: Line;
  index: number;
  option: Option;
  /** Their values are `draft:ID` and `revision:ID`. */
  timetables: Options;
  onAddStep(): void;
}

export function OptionCard({ studio, line, index, option, timetables, onAddStep }: Props) {
  const { steps, draft, revision } = option;
  const chosen = draft ? `draft:${draft}` : revision ? `revision:${revision}` : "";
  const gone = chosen && timetables.every(([value]) => value !== chosen);
  const choose = (value: string) => {
    const [kind = "draft", id] = value.split(":");
    studio.change(index, { draft: null, revision: null, ...(id && { [kind]: Number(id) }) });
  };
  const watch = () => studio.watch(studio.api.fork(option, studio.origin.value?.id));
  return (
    <section
      class="panel option"
      aria-label={optionName(option, index + 1)}
      style={{ borderLeftColor: colourOf(index + 1) }}
    >
      <header>
        <input
          aria-label={t("whatif.name")}
          placeholder={t("whatif.option", { number: index + 1 })}
          maxLength={LONGEST_NAME}
          value={option.name}
          onInput={({ currentTarget }) => studio.change(index, { name: currentTarget.value })}
        />
        <button type="button" aria-label={t("whatif.drop")} onClick={() => studio.drop(index)}>
          <Icon name="close" />
        </button>
      </header>
      <Select
        label={t("whatif.timetable")}
        options={[
          ["", t("whatif.same_timetable")],
          ...(gone ? [[chosen, t("whatif.other_timetable")] as const] : []),
          ...timetables,
        ]}
        value={chosen}
        onChoose={choose}
      />
      <ul>
        {steps.map((step, i) => (
          <StepRow
            key={i}
            {...{ line, step }}
            seconds={studio.seconds.value}
            onChange={(next) =>
              studio.change(index, {
                steps: inOrder(steps.toSpliced(i, 1, ...(next ? [next] : []))),
              })
            }
          />
        ))}
      </ul>
      <div class="toolbar">
        <button type="button" onClick={onAddStep}>
          {t("whatif.add_step")}
        </button>
        <span class="grow" />
        <button
          type="button"
          disabled={studio.options.value.length >= MOST_OPTIONS}
          onClick={() => studio.add({ ...option, name: "" })}
        >
          {t("whatif.copy")}
        </button>
        <button type="button" disabled={studio.busy.value} onClick={() => studio.attempt(watch)}>
          {t("whatif.watch")}
        </button>
      </div>
    </section>
  );
}
