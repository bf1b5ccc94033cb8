/** The charts of the energy page. */

import type { Data } from "plotly.js";
import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { timeText } from "../timetable/words.ts";
import type { Figure } from "../ui/Chart.tsx";
import { CLOCK, moment } from "../ui/clock-axis.ts";
import { type Balance, FATES, type Kind, type Report, USES } from "./api.ts";
import { whereText } from "./words.ts";

export interface Reading {
  t: number;
  power_kw: Balance;
}

const INK: Record<Kind, string> = {
  drawn: "#e8eef4",
  traction: "#5cc8ff",
  levitation: "#b69cff",
  auxiliaries: "#7f93a7",
  regenerated: "#4fd1c5",
  reused_on_board: "#2a8f86",
  given: "#4fd1c5",
  taken: "#4fd1c5",
  burnt: "#ff9a4d",
  battery: "#f5c451",
};
const LEGEND = {
  showlegend: true,
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
} as const;
const PLAIN = { exponentformat: "none", separatethousands: true } as const;

function named(kind: Kind) {
  return { name: t(`energy_kind.${kind}`), marker: { color: INK[kind] } };
}

export function powerFigure(readings: Reading[]): Figure {
  const kinds: Kind[] = ["drawn", "traction", "regenerated", "burnt"];
  return {
    traces: kinds.map((kind) => ({
      ...named(kind),
      type: "scatter",
      mode: readings.length > 1 ? "lines" : "markers",
      line: { color: INK[kind], width: kind === "drawn" ? 2 : 1.2 },
      x: readings.map((reading) => moment(reading.t)),
      y: readings.map((reading) => reading.power_kw[kind]),
      hovertemplate: "%{y:,.0f} kW",
    })),
    layout: {
      ...LEGEND,
      hovermode: "x unified",
      xaxis: { ...CLOCK, tickformat: "%H:%M:%S", nticks: 6 },
      yaxis: { ...PLAIN, rangemode: "tozero" },
    },
  };
}

/** What is used, what covers it, and what becomes of the regenerated part. */
export function balanceFigure({ energy_kwh }: Report): Figure {
  const rows: [string, readonly Kind[]][] = [
    [t("energy.used_for"), USES],
    [t("energy.covered_by"), ["drawn", "reused_on_board", "given", "battery"]],
    [t("energy_kind.regenerated"), FATES],
  ];
  const kinds = [...new Set(rows.flatMap(([, kinds]) => kinds))];
  return {
    traces: kinds
      .filter((kind) => kind !== "battery" || energy_kwh.battery > 0)
      .map((kind) => ({
        ...named(kind),
        type: "bar",
        orientation: "h",
        x: rows.map(([, kinds]) => (kinds.includes(kind) ? energy_kwh[kind] : null)),
        y: rows.map(([name]) => name),
        hovertemplate: "%{x:,.0f} kWh",
      })),
    layout: {
      ...LEGEND,
      barmode: "stack",
      xaxis: PLAIN,
      yaxis: { type: "category", autorange: "reversed", ticksuffix: " " },
    },
  };
}

/** Uses stand above the axis, and what was regenerated hangs below it. */
function stacked(names: string[], balances: Balance[]): Figure {
  const bars = (kind: Kind, sign: number): Data => ({
    ...named(kind),
    type: "bar",
    width: Math.min(0.7, names.length / 8),
    x: names,
    y: balances.map((balance) => sign * balance[kind]),
    customdata: balances.map((balance) => balance[kind]),
    hovertemplate: "%{customdata:,.0f} kWh",
  });
  return {
    traces: [...USES.map((kind) => bars(kind, 1)), ...FATES.map((kind) => bars(kind, -1))],
    layout: {
      ...LEGEND,
      barmode: "relative",
      hovermode: "x unified",
      xaxis: { type: "category" },
      yaxis: PLAIN,
    },
  };
}

export function hourFigure({ hours }: Report): Figure {
  return stacked(
    hours.map((hour) => timeText(hour.from_s).slice(0, -3)),
    hours.map((hour) => hour.energy_kwh),
  );
}

export function supplyFigure(line: Line, { supplies }: Report): Figure {
  return stacked(
    supplies.map((supply) => `${supply.id} ${whereText(line, supply)}`),
    supplies.map((supply) => supply.energy_kwh),
  );
}
