import { useMemo } from "preact/hooks";
import { type Key, language, t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { percentText } from "../shared/passengers.ts";
import { durationText, numberText } from "../shared/wording.ts";
import { Chart } from "../ui/Chart.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import type { Day, Report } from "./api.ts";
import { leftFigure } from "./figures.ts";

/** `better` is the sign of a change for the better, or 0. */
type Measure = [
  name: Key,
  of: (day: Day) => number | null | undefined,
  text: (value: number) => string,
  better: number,
];

const MEASURES: Measure[] = [
  ["proposal.missed", (day) => day.transfers?.missed, numberText, -1],
  ["proposal.transfer_wait", (day) => day.transfers?.mean_wait_s, durationText, -1],
  ["demand.left_behind", (day) => day.left_behind, numberText, -1],
  ["demand.mean_wait", (day) => day.mean_wait_s, durationText, -1],
  ["demand.peak_load", (day) => day.peak_load, percentText, -1],
  ["demand.stranded", (day) => day.stranded, numberText, -1],
  ["proposal.trips", (day) => day.trips, numberText, 0],
  ["proposal.train_km", (day) => day.train_km, numberText, -1],
  ["proposal.energy", (day) => day.energy_kwh, numberText, -1],
  ["proposal.trains", (day) => day.trains, numberText, -1],
  [
    "proposal.punctuality",
    (day) => day.punctuality,
    (share) => `${numberText(share * 100, 1)}%`,
    1,
  ],
];

function Row({ measure: [name, of, text, better], report }: { measure: Measure; report: Report }) {
  const before = of(report.before) ?? null;
  const after = (report.after && of(report.after)) ?? null;
  if (before === null && after === null) return null;
  const change = before === null || after === null ? 0 : after - before;
  const size = text(Math.abs(change));
  return (
    <tr data-measure={name}>
      <td>{t(name)}</td>
      <td>{before === null ? "–" : text(before)}</td>
      <td>{after === null ? "–" : text(after)}</td>
      <td class={["caution", "", "better"][Math.sign(change * better) + 1]}>
        {size !== text(0) && `${change < 0 ? "−" : "+"}${size}`}
      </td>
    </tr>
  );
}

export function ProposalReport({ line, report }: { line: Line; report: Report }) {
  const { before, after } = report;
  const figure = useMemo(() => leftFigure(line, before, after), [language.value]);
  const columns = ["measure", "before", "after", "change"] as const;
  return (
    <div class="halves report">
      <section class="panel listing">
        <header>
          <h2>{t("proposal.reasons")}</h2>
        </header>
        <ul class="scroll reasons" aria-label={t("proposal.reasons")}>
          {report.reasons.map((reason, i) => (
            <li key={i}>{language.value === "en" ? reason.en : reason.zh}</li>
          ))}
        </ul>
      </section>
      <div class="column">
        <section class="panel">
          <table class="grid measures" aria-label={t("proposal.measure")}>
            <Headings names={columns.map((name) => t(`proposal.${name}`))} />
            <tbody>
              {MEASURES.map((measure) => (
                <Row key={measure[0]} measure={measure} report={report} />
              ))}
            </tbody>
          </table>
        </section>
        <Chart
          title={t("proposal.left_by_station")}
          figure={figure}
          empty={!before.left_behind && !after?.left_behind && t("proposal.nobody_left")}
        />
      </div>
    </div>
  );
}
