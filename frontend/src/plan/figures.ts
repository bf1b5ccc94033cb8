/** The charts of a rehearsal. */

import { INK } from "../diagram/paint.ts";
import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { placeText } from "../shared/wording.ts";
import { LATE_S } from "../timetable/trip.ts";
import { timeText } from "../timetable/words.ts";
import type { Figure } from "../ui/Chart.tsx";
import { CLOCK, moment } from "../ui/clock-axis.ts";
import type { AchievedTrip, DelaySource, Report } from "./api.ts";

const MOST_SOURCES = 8;

function dueAt({ calls }: AchievedTrip): number {
  return calls.at(-1)?.[1] ?? 0;
}

export function isPunctual({ delay_s }: AchievedTrip): boolean {
  return delay_s !== null && Math.abs(delay_s) < LATE_S;
}

export function delayFigure({ trips }: Report): Figure {
  const arrived = trips.filter((trip) => trip.delay_s !== null);
  const delays_s = arrived.map((trip) => trip.delay_s ?? 0);
  const limit = { color: INK.late, width: 1, dash: "dot" } as const;
  return {
    traces: [
      {
        type: "scatter",
        mode: "markers",
        x: arrived.map((trip) => moment(dueAt(trip))),
        y: delays_s,
        text: arrived.map((trip) =>
          t("rehearsal.arrival", {
            trip: trip.id,
            planned: timeText(dueAt(trip)),
            achieved: timeText(trip.calls.at(-1)?.[3]),
          }),
        ),
        hoverinfo: "text",
        marker: {
          size: 5,
          color: arrived.map((trip) => (isPunctual(trip) ? INK.actual : INK.late)),
        },
      },
    ],
    layout: {
      xaxis: CLOCK,
      shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: LATE_S, y1: LATE_S, line: limit }],
    },
  };
}

function sourceText(line: Line, { station, to_station, at_start }: DelaySource): string {
  const here = placeText(line, station);
  if (to_station) return `${here} → ${placeText(line, to_station)}`;
  return t(at_start ? "rehearsal.late_start" : "rehearsal.long_dwell", { station: here });
}

export function sourceFigure(line: Line, report: Report): Figure {
  const sources = report.delay_sources.slice(0, MOST_SOURCES);
  return {
    traces: [
      {
        type: "bar",
        orientation: "h",
        width: Math.min(0.7, sources.length / 6),
        x: sources.map((source) => source.lost_s),
        y: sources.map((source) => sourceText(line, source)),
        hovertext: sources.map(({ trips, first_s }) =>
          t("rehearsal.source", {
            count: trips.length,
            trip: trips[0] ?? "",
            time: timeText(first_s),
          }),
        ),
        hoverinfo: "x+text",
        marker: { color: INK.late },
      },
    ],
    layout: { yaxis: { type: "category", autorange: "reversed", ticksuffix: " " } },
  };
}

/** By the hour in which a trip is due. One that never arrives is not punctual. */
export function punctualityFigure({ trips }: Report): Figure {
  const hourOf = (trip: AchievedTrip) => Math.floor(dueAt(trip) / 3600);
  const hours = [...new Set(trips.map(hourOf))].sort((a, b) => a - b);
  const shares = hours.map((hour) => {
    const due = trips.filter((trip) => hourOf(trip) === hour);
    return (100 * due.filter(isPunctual).length) / due.length;
  });
  return {
    traces: [
      {
        type: "bar",
        width: Math.min(0.7, hours.length / 8),
        x: hours.map((hour) => timeText(hour * 3600).slice(0, 5)),
        y: shares,
        hovertemplate: "%{x} · %{y:.1f}%<extra></extra>",
        marker: { color: shares.map((share) => (share < 100 ? INK.late : INK.actual)) },
      },
    ],
    layout: { xaxis: { type: "category", nticks: 6, tickangle: 0 }, yaxis: { range: [0, 105] } },
  };
}

export function sampleFigure({ samples }: Report, field: "trains" | "energy_kwh"): Figure {
  return {
    traces: [
      {
        type: "scatter",
        mode: "lines",
        fill: "tozeroy",
        fillcolor: "rgba(79,209,197,0.12)",
        line: { shape: field === "trains" ? "hv" : "linear", width: 1.5 },
        x: samples.map((sample) => moment(sample.t)),
        y: samples.map((sample) => sample[field]),
        hovertemplate: "%{x} · %{y:,.0f}<extra></extra>",
      },
    ],
    layout: { xaxis: CLOCK, yaxis: { rangemode: "tozero", exponentformat: "none" } },
  };
}
