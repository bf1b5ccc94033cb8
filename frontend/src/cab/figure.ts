/** A train's recent speed against its ATO and ATP curves. The present is at zero. */

import type { Data } from "plotly.js";
import { t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import type { Figure } from "../ui/Chart.tsx";
import type { Sample } from "./recorder.ts";

export type Axis = "time" | "distance";

const LEAST_SPAN = { time: 60, distance: 500 };
/** A target further ahead would squeeze the curves out of sight. */
const LOOK_AHEAD_M = 1000;
const INK = {
  speed: "#e8eef4",
  ato: "#4fd1c5",
  atp: "#ff9a4d",
  brake: "#ff6b6b",
  relative: "#ff8ad8",
  absolute: "#9aadbf",
};

export function speedFigure(
  samples: readonly Sample[],
  train: TrainView,
  axis: Axis,
  top_kmh: number,
): Figure {
  const along = (sample?: Sample) => (axis === "time" ? sample?.t : sample?.run_m) ?? 0;
  const x = (sample?: Sample) => along(sample) - along(samples.at(-1));
  const curve = (
    name: string,
    field: Extract<keyof Sample, `${string}_mps`>,
    line: object,
  ): Data => ({
    name,
    mode: "lines",
    x: samples.map(x),
    y: samples.map(({ [field]: mps }) => mps && mps * 3.6),
    line,
  });
  const marks = (
    name: string,
    points: [number, number][],
    symbol: string,
    color: string,
  ): Data[] =>
    points.length === 0
      ? []
      : [
          {
            name,
            mode: "markers",
            x: points.map(([x]) => x),
            y: points.map(([, mps]) => mps * 3.6),
            marker: { symbol, color, size: 11 },
            cliponaxis: false,
          },
        ];
  const { target_m, target_mps } = train;
  const ahead_m =
    axis === "distance" && target_m !== null && target_m <= LOOK_AHEAD_M ? target_m : null;
  const trips = samples.filter(({ tripped }) => tripped);
  const following = samples.some(({ relative_mps }) => relative_mps !== null)
    ? [
        curve(t("pair.relative"), "relative_mps", { color: INK.relative, width: 2 }),
        curve(t("pair.absolute"), "absolute_mps", {
          color: INK.absolute,
          width: 2,
          dash: "dashdot",
        }),
      ]
    : [];
  const from = Math.min(x(samples[0]), -LEAST_SPAN[axis]);
  return {
    traces: [
      curve(t("cab.atp_curve"), "permitted_mps", { color: INK.atp, width: 1.5, dash: "dash" }),
      curve(t("cab.ato_curve"), "ato_mps", { color: INK.ato, width: 1.5, dash: "dot" }),
      ...following,
      curve(t("train.speed"), "speed_mps", { color: INK.speed, width: 2.5 }),
      ...marks(
        t("train.braked"),
        trips.map((trip) => [x(trip), trip.speed_mps]),
        "x",
        INK.brake,
      ),
      ...marks(
        t("cab.target"),
        ahead_m === null ? [] : [[ahead_m, target_mps ?? 0]],
        "diamond-open",
        INK.speed,
      ),
    ],
    layout: {
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: false,
      xaxis: {
        range: [from, axis === "time" ? 0 : LOOK_AHEAD_M],
        ticksuffix: axis === "time" ? " s" : " m",
        fixedrange: true,
      },
      yaxis: { range: [0, top_kmh], fixedrange: true },
    },
  };
}
