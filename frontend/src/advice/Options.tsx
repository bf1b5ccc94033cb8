import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { numberText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import type { Fact } from "../ui/fact.ts";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Act, Advice, AdviceEntry, Foresight, Ranked } from "./foresight.ts";
import { commandText, delayText, dueText, inOrder, optionTexts, savingText } from "./words.ts";

/** What the dispatcher was shown, which newer advice must not replace under an open dialog. */
export interface Chosen {
  entry: AdviceEntry;
  advice: Advice;
  option: Ranked;
}

interface Props {
  foresight: Foresight;
  line: Line;
}

export function mayApply({ desk, mayAsk }: Foresight, { entry, option }: Chosen): boolean {
  const allowed = option.acts.every(({ command }) => desk.may(command.kind));
  return mayAsk.value && allowed && option.acts.length > 0 && !entry.stale;
}

function Acts({ line, acts }: { line: Line; acts: Act[] }) {
  return (
    <ol class="acts">
      {inOrder(acts).map((act, i) => (
        <li key={i}>
          <span class="muted">{dueText(act)}</span>
          {commandText(line, act)}
        </li>
      ))}
    </ol>
  );
}

function Figures({ option: { figures } }: { option: Ranked }) {
  const { passenger_delay_s, train_delay_s, left_behind, energy_kwh } = figures;
  const cells: Fact[] = [
    [
      "recovery.passenger_delay",
      passenger_delay_s === null ? "–" : delayText("passenger_delay", passenger_delay_s),
    ],
    ["recovery.train_delay", delayText("train_delay", train_delay_s)],
    ["recovery.left_behind", left_behind === null ? "–" : numberText(left_behind)],
    ["recovery.energy", `${numberText(energy_kwh)} kWh`],
  ];
  return <Facts facts={cells} layout="option-figures" />;
}

export function Headline({ foresight, line, advice, option }: Props & Omit<Chosen, "entry">) {
  const { verdict } = option;
  return (
    <>
      {optionTexts(line, option, foresight.waiting.value.length > 0).map((text) => (
        <strong key={text}>{text}</strong>
      ))}
      {verdict !== "nothing" && (
        <span class={verdict === "better" ? "saving" : "muted"}>
          {savingText(advice, option)}
          {verdict === "unsettled" && ` · ${t("recovery.unsettled")}`}
          {verdict === "no_better" && option.saving_s > 0 && ` · ${t("recovery.too_little")}`}
        </span>
      )}
    </>
  );
}

export function OptionCard(props: Props & Chosen & { onApply(): void }) {
  const { foresight, line, entry, advice, option } = props;
  const rank = advice.options.indexOf(option);
  return (
    <li class={`option ${option.verdict}`}>
      <b class="rank">{rank + 1}</b>
      <div>
        <Headline {...props} />
        <Figures option={option} />
        {option.acts.length > 0 && (
          <footer>
            <details>
              <summary>{t("recovery.commands", { count: option.acts.length })}</summary>
              <Acts line={line} acts={option.acts} />
            </details>
            {entry.applied === rank && <span class="saving">{term("result", "applied")}</span>}
            {mayApply(foresight, props) && (
              <button type="button" class={rank ? "" : "primary"} onClick={props.onApply}>
                {t("recovery.apply")}
              </button>
            )}
          </footer>
        )}
      </div>
    </li>
  );
}

export function ApplyDialog(props: Props & Chosen & { onClose(): void }) {
  const { foresight, line, entry, option } = props;
  return (
    <TaskDialog
      title={t("recovery.apply_question")}
      action={t("recovery.apply_confirm")}
      line={line}
      task={() => foresight.apply(entry, option)}
      onClose={props.onClose}
    >
      <div class="headline">
        <Headline {...props} />
      </div>
      <Acts line={line} acts={option.acts} />
      {option.verdict !== "better" && <p class="caution">{t("recovery.not_advised")}</p>}
      <p class="muted">{t("recovery.apply_hint")}</p>
    </TaskDialog>
  );
}
