import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { type Column, Table } from "../network/Table.tsx";
import type { Line } from "../shared/line.ts";
import { Chart } from "../ui/Chart.tsx";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { Fact } from "../ui/fact.ts";
import { Strip } from "../ui/Indicators.tsx";
import { type Kind, type Metered, type Report, type SupplyEnergy, USES } from "./api.ts";
import { balanceFigure, hourFigure, powerFigure, type Reading, supplyFigure } from "./figures.ts";
import { figureText, shareText, whereText } from "./words.ts";

interface Props {
  line: Line;
  report: Report;
}

const KINDS: Kind[] = [
  "drawn",
  ...USES,
  "regenerated",
  "reused_on_board",
  "given",
  "taken",
  "burnt",
];

export function Headline({ report }: { report: Report }) {
  const figures: Fact[] = [
    ["energy.power_now", figureText(report.power_kw.drawn)],
    ["energy.drawn_today", figureText(report.energy_kwh.drawn)],
    ["energy.per_km", figureText(report.kwh_per_train_km, 2)],
    ["energy.per_passenger", figureText(report.kwh_per_passenger, 2)],
    ["energy.regeneration_used", shareText(report.regeneration_used)],
    ["energy.burnt_today", figureText(report.energy_kwh.burnt)],
  ];
  return <Strip label={t("energy.headline")} figures={figures} />;
}

export function Overview({ line, report, readings }: Props & { readings: Reading[] }) {
  const empty = !report.hours.length && t("energy.nothing_yet");
  // A paused twin is not drawn again.
  const charts = useMemo(
    () => (
      <>
        <Chart title={t("energy.power_chart")} figure={powerFigure(readings)} />
        <Chart title={t("energy.balance_chart")} figure={balanceFigure(report)} empty={empty} />
        <Chart title={t("energy.hour_chart")} figure={hourFigure(report)} empty={empty} />
        <Chart title={t("energy.supply_chart")} figure={supplyFigure(line, report)} empty={empty} />
      </>
    ),
    [readings, language.value],
  );
  return <div class="energy-charts">{charts}</div>;
}

function figure<T>(name: string, note: string, value: (row: T) => number | null, decimals = 0) {
  return { name, note, value, show: (row: T) => figureText(value(row), decimals) };
}

interface LedgerProps<T> {
  title: string;
  rows: T[];
  first: Column<T>[];
  last?: Column<T>[];
}

function Ledger<T extends Metered>({ title, rows, first, last = [] }: LedgerProps<T>) {
  const span = useSignal<"energy_kwh" | "power_kw">("energy_kwh");
  const today = span.value === "energy_kwh";
  const onBattery = rows.some((row) => row.energy_kwh.battery > 0);
  const kinds = (onBattery ? [...KINDS, "battery" as const] : KINDS).map((kind) =>
    figure<T>(t(`energy_kind.${kind}`), today ? "kWh" : "kW", (row) => row[span.value][kind]),
  );
  const ratios: Column<T>[] = [
    figure(t("energy.distance"), "km", (row) => row.train_km),
    figure(t("energy_kind.drawn"), "kWh/km", (row) => row.kwh_per_train_km, 2),
    {
      name: t("energy.regeneration_used"),
      value: (row) => row.regeneration_used,
      show: (row) => shareText(row.regeneration_used),
    },
  ];
  return (
    <Table
      title={title}
      rows={rows}
      columns={[...first, ...kinds, ...(today ? ratios : []), ...last]}
    >
      <Choices
        label={t("energy.span")}
        options={[
          ["energy_kwh", t("energy.today")],
          ["power_kw", t("energy.now")],
        ]}
        value={span.value}
        onChoose={setter(span)}
      />
    </Table>
  );
}

export function SupplyTable({ line, report }: Props) {
  const name = ({ id, live }: SupplyEnergy) =>
    live ? id : <span class="caution">{t("energy.off", { id })}</span>;
  return (
    <Ledger<SupplyEnergy>
      title={t("energy_tab.supplies")}
      rows={report.supplies}
      first={[
        { name: t("argument.supply"), value: (row) => row.id, show: name, text: true },
        { name: t("energy.from"), value: (row) => whereText(line, row), text: true },
        { name: t("energy_tab.trains"), value: (row) => row.trains },
      ]}
      last={[figure(t("energy.peak"), "kW", (row) => row.peak_kw)]}
    />
  );
}

export function TrainTable({ report }: Props) {
  return (
    <Ledger
      title={t("energy_tab.trains")}
      rows={report.trains}
      first={[
        { name: t("energy.train"), value: (row) => row.id, text: true },
        {
          name: t("argument.supply"),
          value: ({ supply, driven_by }) =>
            driven_by ? t("energy.booked_to", { train: driven_by }) : supply,
          text: true,
        },
      ]}
    />
  );
}
