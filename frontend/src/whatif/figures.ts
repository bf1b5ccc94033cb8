/** The figures and curves on which options are compared. */

import { type Key, t } from "../i18n/index.ts";
import { numberText } from "../shared/wording.ts";
import type { Figure } from "../ui/Chart.tsx";
import { CLOCK, moment } from "../ui/clock-axis.ts";
import type { Figures, Sample, Trial } from "./api.ts";
import { optionName } from "./steps.ts";

const COLOURS = ["#9aadbf", "#4fd1c5", "#ff9a4d", "#a78bfa", "#5cc8ff", "#ff8ad8", "#c8e06a"];
const LEGEND_LETTERS = 24;

export function colourOf(number: number): string {
  return COLOURS[number] ?? "#ffffff";
}

export interface Row {
  figure: keyof Figures;
  /** How many of the figure's unit make one of the unit shown. */
  per?: number;
  decimals?: number;
  /** Less is better, unless this says otherwise. */
  better?: "more" | "neither";
  /** It is left out while it is nil for every option. */
  rare?: true;
}

export const GROUPS: [Key, Row[]][] = [
  [
    "whatif.trains",
    [
      { figure: "train_delay_s", per: 60, decimals: 1 },
      { figure: "worst_delay_s", per: 60, decimals: 1 },
      { figure: "punctuality", per: 0.01, better: "more" },
      { figure: "calls_missed" },
      { figure: "emergency_brakes", rare: true },
      { figure: "safety_violations", rare: true },
    ],
  ],
  [
    "whatif.passengers",
    [
      { figure: "passenger_waiting_s", per: 3600, decimals: 1 },
      { figure: "passenger_delay_s", per: 3600, decimals: 1 },
      { figure: "left_behind" },
      { figure: "delivered", better: "more" },
      { figure: "stranded", rare: true },
    ],
  ],
  ["whatif.energy", [{ figure: "energy_kwh" }, { figure: "train_km", better: "neither" }]],
];

export function isShown({ figure, rare }: Row, trials: Trial[]): boolean {
  return trials.some(({ outcome }) => (rare ? outcome?.[figure] : outcome?.[figure] != null));
}

export interface Cell {
  text: string;
  /** From no change, if the figures as shown differ. */
  difference?: string;
  verdict?: "better" | "worse";
}

export function cellOf(row: Row, own: Figures | null, base: Figures | null): Cell {
  const { figure, per = 1, decimals = 0, better } = row;
  const shown = (value?: number | null) =>
    value == null ? null : Number((value / per).toFixed(decimals)) + 0;
  const [value, reference] = [shown(own?.[figure]), shown(base?.[figure])];
  if (value === null) return { text: "–" };
  const text = numberText(value, decimals).replace("-", "−");
  if (reference === null || value === reference) return { text };
  const more = value > reference;
  const difference = (more ? "+" : "−") + numberText(Math.abs(value - reference), decimals);
  if (better === "neither") return { text, difference };
  return { text, difference, verdict: more === (better === "more") ? "better" : "worse" };
}

export interface Curve {
  title: Key;
  read(sample: Sample): number | null;
  /** Sums that differ by little are drawn less those of no change. */
  relative?: true;
}

export const CURVES: Curve[] = [
  { title: "whatif.curve_delay", read: (sample) => sample[1] / 60 },
  { title: "whatif.curve_waiting", read: (sample) => sample[3] },
  {
    title: "whatif.curve_time",
    read: ([, , , , s]) => (s === null ? s : s / 3600),
    relative: true,
  },
  { title: "whatif.curve_energy", read: (sample) => sample[2], relative: true },
];

/** Null if no option has anything to draw. */
export function figureOf({ read, relative }: Curve, trials: Trial[]): Figure | null {
  const base = trials[0]?.outcome?.samples.map(read) ?? [];
  const traces = trials.flatMap(({ option, outcome }, number) => {
    const y = outcome?.samples.map(read).map((value, i) => {
      const less = relative ? base[i] : 0;
      return value === null || less == null ? null : value - less;
    });
    if (!outcome || !y?.some((value) => value !== null)) return [];
    return {
      name: [...optionName(option, number)].slice(0, LEGEND_LETTERS).join(""),
      x: outcome.samples.map(([time]) => moment(time)),
      y,
      mode: "lines" as const,
      line: { color: colourOf(number), dash: number ? ("solid" as const) : ("dot" as const) },
    };
  });
  const layout: Figure["layout"] = {
    xaxis: CLOCK,
    yaxis: { hoverformat: ",.1f" },
    hovermode: "x unified",
    showlegend: true,
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
  };
  return traces.length ? { traces, layout } : null;
}

export function rowName({ figure }: Row): string {
  return t(`whatif_figure.${figure}`);
}
