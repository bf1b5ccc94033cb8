/** The network's charts. Every trace says whether it is measured or simulated. */

import type { Data, Layout, Shape } from "plotly.js";
import { t } from "../i18n/index.ts";
import type { NetworkId, Station } from "../shared/line.ts";
import { NETWORK_INK, NETWORKS, type SegmentSignal, THIN, UNUSABLE } from "../shared/radio.ts";
import { nameOf } from "../shared/wording.ts";
import type { Figure } from "../ui/Chart.tsx";
import { CLOCK, moment } from "../ui/clock-axis.ts";
import type { HistorySample, MeasuredSample, Reading } from "./api.ts";
import type { Way } from "./ways.ts";

const CAUTION = "#f5c451";
const DANGER = "#ff6b6b";
const MARGIN_KM = 0.3;
const RULE = "#2c4056";
const WARNING = "#ff9a4d";

const LEGEND: Partial<Layout> = {
  showlegend: true,
  legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
  margin: { l: 44, r: 14, t: 22, b: 26 },
};

function simulatedOn(id: NetworkId): string {
  return t("net.simulated_on", { id });
}

function level(y: number, color: string, name: string): Partial<Shape> {
  const line = { color, width: 1, dash: "dot" } as const;
  return { type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line, name, showlegend: true };
}

/** Kilometres along the top, and stations along the bottom, each with a rule. */
function byKilometre(
  stations: readonly Station[],
  kms: readonly number[],
  levels: Partial<Shape>[],
): Partial<Layout> {
  const sorted = kms.toSorted((a, b) => a - b);
  const range = [(sorted[0] ?? 0) - MARGIN_KM, (sorted.at(-1) ?? 0) + MARGIN_KM];
  const axis = { showgrid: false, zeroline: false, range };
  const rule = { type: "line", layer: "below", xref: "x2", yref: "paper", y0: 0, y1: 1 } as const;
  const line = { color: RULE, width: 1 };
  return {
    ...LEGEND,
    legend: { ...LEGEND.legend, yref: "container", y: 1, yanchor: "top" },
    margin: { l: 44, r: 14, t: 14, b: 20 },
    xaxis: { ...axis, side: "top", tickprefix: "km ", hoverformat: ".3f" },
    xaxis2: {
      ...axis,
      overlaying: "x",
      matches: "x",
      automargin: true,
      tickfont: { size: 10 },
      tickvals: stations.map(({ km }) => km),
      ticktext: stations.map(nameOf),
    },
    shapes: [...stations.map(({ km }) => ({ ...rule, x0: km, x1: km, line })), ...levels],
  };
}

/** Along one way as lines, or on every beam as dots. Track without service is marked. */
export function signalFigure(
  segments: readonly SegmentSignal[],
  way: Way | undefined,
  stations: readonly Station[],
  measure: "rsrp_dbm" | "sinr_db",
): Figure {
  const on = way && new Set(way.segments.map(({ id }) => id));
  const points = segments
    .filter(({ segment }) => !on || on.has(segment))
    .flatMap((signal) => signal.km.map((km, i) => ({ km, signal, i })))
    .sort((a, b) => a.km - b.km);
  const traces = NETWORKS.flatMap((id, row): Data[] => {
    const y = points.map(({ signal, i }) => signal.networks[id][measure][i] ?? null);
    const holes = points.filter((_, i) => y[i] === null);
    const color = NETWORK_INK[id];
    return [
      {
        type: "scatter",
        mode: way ? "lines" : "markers",
        name: simulatedOn(id),
        x: points.map(({ km }) => km),
        y,
        text: points.map(({ signal, i }) => `${signal.networks[id].cells[i]} · ${signal.segment}`),
        line: { color, width: 1.3 },
        marker: { color, size: 2.5 },
      },
      {
        type: "scatter",
        mode: "markers",
        name: t("net.no_service", { id }),
        x: holes.map(({ km }) => km),
        y: holes.map(() => UNUSABLE[measure] - 3 - 3 * row),
        hoverinfo: "x+name",
        marker: { color: row ? WARNING : DANGER, size: 4, symbol: "square" },
      },
    ];
  });
  const levels = [
    level(THIN[measure], CAUTION, t("radio.thin")),
    level(UNUSABLE[measure], DANGER, t("net.unusable")),
  ];
  const layout = byKilometre(
    way?.stations ?? stations,
    points.map(({ km }) => km),
    levels,
  );
  return { traces, layout: { ...layout, yaxis: { zeroline: false } } };
}

export type Sampled = Exclude<keyof HistorySample, "t" | "network">;

/** The line breaks where a sample is missing: no train was awake, or the network was down. */
const LONGEST_GAP_S = 90;

export function historyFigure(
  samples: readonly HistorySample[],
  field: Sampled,
  scale: number,
  limit: number | null | undefined,
): Figure {
  const traces = NETWORKS.map((id): Data => {
    const own = samples.filter(({ network }) => network === id);
    const points = own.flatMap((sample, i) => {
      const value = sample[field];
      const point = { t: sample.t, y: value === null ? null : value * scale };
      const broken = sample.t - (own[i - 1]?.t ?? sample.t) > LONGEST_GAP_S;
      return broken ? [{ t: sample.t - 1, y: null }, point] : [point];
    });
    return {
      type: "scatter",
      mode: own.length < 60 ? "lines+markers" : "lines",
      name: simulatedOn(id),
      x: points.map(({ t }) => moment(t)),
      y: points.map(({ y }) => y),
      line: { color: NETWORK_INK[id], width: 1.3 },
      marker: { size: 4 },
    };
  });
  const shapes = limit == null ? [] : [level(limit * scale, CAUTION, t("net.limit_line"))];
  const yaxis: Partial<Layout>["yaxis"] =
    field === "availability"
      ? { maxallowed: 100.05 }
      : { rangemode: field === "rsrp_dbm" ? "normal" : "tozero" };
  return {
    traces,
    layout: { ...LEGEND, xaxis: CLOCK, yaxis, hovermode: "x", shapes },
  };
}

/** Each sample beside what the model gives for the same place and cell. */
export function measuredFigure(
  samples: readonly MeasuredSample[],
  stations: readonly Station[],
  id: NetworkId,
  reading: Reading,
): Figure {
  const own = samples.filter(
    ({ network, measured }) => network === id && measured[reading] !== null,
  );
  const x = own.map(({ km }) => km);
  const common = {
    type: "scatter",
    mode: "markers",
    x,
    text: own.map(({ cell }) => cell),
  } as const;
  const traces: Data[] = [
    {
      ...common,
      name: simulatedOn(id),
      y: own.map(({ simulated }) => simulated[reading]),
      marker: { color: NETWORK_INK[id], size: 6, symbol: "circle-open" },
    },
    {
      ...common,
      name: t("net.measured_on", { id }),
      y: own.map(({ measured }) => measured[reading]),
      marker: { color: WARNING, size: 4 },
    },
  ];
  // A zoom is kept only while the same stretch is shown.
  return { traces, layout: { ...byKilometre(stations, x, []), uirevision: `${x[0]} ${x.length}` } };
}
