import { useMemo } from "preact/hooks";
import type { Layout } from "../diagram/layout.ts";
import { language, t, term } from "../i18n/index.ts";
import { isUnderWay } from "../shared/jobs.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { problemText, refusalText } from "../shared/wording.ts";
import { Chart } from "../ui/Chart.tsx";
import type { Comparison, Step, Trial } from "./api.ts";
import { originText } from "./Builder.tsx";
import { CURVES, cellOf, colourOf, figureOf, GROUPS, isShown, rowName } from "./figures.ts";
import { OptionGraph } from "./OptionGraph.tsx";
import { commandText, optionName } from "./steps.ts";
import type { Studio } from "./studio.ts";

interface Props {
  studio: Studio;
  layout: Layout;
  comparison: Comparison;
}

function Heading({ studio, comparison }: Omit<Props, "layout">) {
  const { id, origin, seconds, state, progress, owner, options } = comparison;
  const me = studio.desk.feed.me.value;
  const mine = me?.name === owner || me?.role === "admin";
  const compared = options.slice(1).map(({ option }) => option);
  const edited = JSON.stringify(compared) !== JSON.stringify(studio.wanted.value);
  const act = (task: () => Promise<void>) => () => studio.attempt(task);
  return (
    <div class="toolbar">
      <h2>
        {originText(origin)} → {clockText(origin.t + seconds)}
      </h2>
      {isUnderWay(comparison) && <progress aria-label={t("whatif.compare")} value={progress} />}
      <p role="status" class={state === "failed" ? "error" : "muted"}>
        {term("whatif_state", state)}
      </p>
      <span class="grow" />
      {edited && <p class="caution">{t("whatif.edited")}</p>}
      {edited && (
        <button type="button" onClick={() => studio.adopt(comparison)}>
          {t("whatif.adopt")}
        </button>
      )}
      {mine &&
        (isUnderWay(comparison) ? (
          <button type="button" onClick={act(() => studio.cancel(id))}>
            {t("app.cancel")}
          </button>
        ) : (
          <button type="button" onClick={act(() => studio.remove(id))}>
            {t("whatif.delete")}
          </button>
        ))}
    </div>
  );
}

/** What an option did, and what of it was refused. */
function Story({ line, trial, comparison }: { line: Line; trial: Trial; comparison: Comparison }) {
  const { option, outcome, problems, state, timetable_name } = trial;
  const steps: Step[] = [...option.steps, ...comparison.origin.steps];
  return (
    <ul class="story-of-option">
      {timetable_name && <li>{t("whatif.runs_on", { name: timetable_name })}</li>}
      {steps.map(({ after_s, command }, index) => {
        const { title, detail } = commandText(line, command);
        const refused = outcome?.refusals.find(({ step }) => step === index);
        return (
          <li key={index}>
            <time class="muted">{clockText(comparison.origin.t + after_s)}</time> {title}{" "}
            <span class="muted">{detail}</span>
            {after_s > comparison.seconds && <p class="muted">{t("whatif.too_late")}</p>}
            {refused && (
              <p class="caution">
                {t("command.refused", { reason: refusalText(line, refused.refusal) })}
              </p>
            )}
          </li>
        );
      })}
      {state !== "done" && <li class="muted">{term("whatif_state", state)}</li>}
      {problems.map((problem, i) => (
        <li key={i} class="error">
          {t("upload.about", { subject: problem.place, cause: problemText(problem).cause })}
        </li>
      ))}
    </ul>
  );
}

function Table({ studio, layout, comparison }: Props) {
  const { id, options } = comparison;
  const base = options[0]?.outcome ?? null;
  const watch = (number: number) =>
    studio.attempt(() => studio.watch(studio.api.watch(id, number)));
  return (
    <div class="panel side-by-side">
      <table aria-label={t("whatif.side_by_side")}>
        <thead>
          <tr>
            <td />
            {options.map(({ option }, number) => (
              <th key={number} scope="col" style={{ borderBottomColor: colourOf(number) }}>
                {optionName(option, number)}
              </th>
            ))}
          </tr>
        </thead>
        {GROUPS.map(([group, rows]) => (
          <tbody key={group} aria-label={t(group)}>
            {rows
              .filter((row) => isShown(row, options))
              .map((row) => (
                <tr key={row.figure} data-figure={row.figure}>
                  <th scope="row" title={t(`whatif_hint.${row.figure}`)}>
                    {rowName(row)}
                  </th>
                  {options.map(({ outcome }, number) => {
                    const { text, difference, verdict } = cellOf(row, outcome, base);
                    return (
                      <td key={number}>
                        <strong>{text}</strong>{" "}
                        <small class={verdict ?? "muted"} title={verdict && t(`whatif.${verdict}`)}>
                          {difference}
                        </small>
                      </td>
                    );
                  })}
                </tr>
              ))}
          </tbody>
        ))}
        <tfoot>
          <tr>
            <th scope="row">{t("whatif.done")}</th>
            {options.map((trial, number) => (
              <td key={number}>
                <Story line={layout.network.line} {...{ trial, comparison }} />
              </td>
            ))}
          </tr>
          <tr>
            <td />
            {options.map(({ state }, number) => (
              <td key={number}>
                <button
                  type="button"
                  disabled={studio.busy.value || state === "failed"}
                  onClick={() => watch(number)}
                >
                  {t("whatif.watch")}
                </button>
              </td>
            ))}
          </tr>
        </tfoot>
      </table>
    </div>
  );
}

function Curves({ comparison: { id, options } }: { comparison: Comparison }) {
  const figures = useMemo(
    () => CURVES.map((curve) => [curve.title, figureOf(curve, options)] as const),
    [id, options.map(({ state }) => state).join(), language.value],
  );
  return (
    <div class="curves">
      {figures.map(
        ([title, figure]) =>
          figure && <Chart key={`${id} ${title}`} title={t(title)} figure={figure} />,
      )}
    </div>
  );
}

export function Results(props: Props) {
  const { studio, layout, comparison } = props;
  const origin = studio.origin.value;
  const before = origin?.id === comparison.origin.id ? origin.calls : undefined;
  return (
    <div class="column results">
      <Heading {...{ studio, comparison }} />
      <Table {...props} />
      {comparison.options.some(({ outcome }) => outcome) && (
        <>
          <Curves comparison={comparison} />
          <OptionGraph {...{ layout, comparison, before }} />
        </>
      )}
    </div>
  );
}
