/** The chart of one gauge: its readings, its warning level and limit, and where the trend leads. */

import type { Data } from "plotly.js";
import { type Key, t } from "../i18n/index.ts";
import type { Figure } from "../ui/Chart.tsx";
import { moment } from "../ui/clock-axis.ts";
import type { Series } from "./api.ts";

const INK = { measured: "#4fd1c5", expected: "#7f93a7", warning: "#f5c451", limit: "#ff6b6b" };
/** On a date axis the twin's first day is the first of January, and so day 1 of the year. */
const DAY_FORMAT = "%-j";

/** From the trend's value at the last reading to the limit, at that reading's conditions. */
export function projection({ warning, expected, allowance }: Series): [number, number][] {
  const sound = expected.at(-1);
  if (warning?.hours_left == null || sound === undefined) return [];
  return [
    [warning.at_s, sound + warning.share * allowance],
    [warning.at_s + 3600 * warning.hours_left, sound + allowance],
  ];
}

export function trendFigure(series: Series): Figure {
  const { times_s, values, expected, allowance, warning_share, unit } = series;
  const ahead = projection(series);
  const level = (share: number): [number, number][] => {
    const until_s = ahead[1]?.[0];
    const times = until_s === undefined ? times_s : [...times_s, until_s];
    return times.map((time_s, i) => [
      time_s,
      (expected[i] ?? expected.at(-1) ?? 0) + share * allowance,
    ]);
  };
  const measured = times_s.map((time_s, i): [number, number] => [time_s, values[i] ?? 0]);
  const time = `%H:%M\n${t("clock.day", { day: DAY_FORMAT })}`;
  return {
    traces: [
      {
        ...line("assets.measured", measured, INK.measured, "solid"),
        mode: "lines+markers",
        marker: { size: 4 },
      } as Data,
      line("assets.expected", level(0), INK.expected, "dot"),
      line("assets.warning_level", level(warning_share), INK.warning, "dot"),
      line("assets.limit", level(1), INK.limit, "solid"),
      line("assets.projection", ahead, INK.warning, "dash"),
    ],
    layout: {
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: "x unified",
      xaxis: { type: "date", tickformat: time, hoverformat: time.replace("\n", " ") },
      yaxis: { title: { text: unit }, hoverformat: ".2f", zeroline: false },
    },
  };
}

function line(
  name: Key,
  points: [number, number][],
  color: string,
  dash: "solid" | "dot" | "dash",
): Data {
  return {
    type: "scatter",
    mode: "lines",
    name: t(name),
    line: { color, dash, width: 1.5 },
    x: points.map(([time_s]) => moment(time_s)),
    y: points.map(([, value]) => value),
  };
}
