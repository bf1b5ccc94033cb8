/** The charts of a demand, and of a proposal. */

import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { placeText } from "../shared/wording.ts";
import type { Figure } from "../ui/Chart.tsx";
import { CLOCK, moment } from "../ui/clock-axis.ts";
import type { Day, Overview, SectionLoad } from "./api.ts";

const INK = { people: "#4fd1c5", over: "#ff6b6b", places: "#e8eef4", before: "#6b8096" };
const LEGEND = {
  showlegend: true,
  legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
} as const;

function middles({ start_s, period_s, entering }: Overview): string[] {
  return entering.map((_, i) => moment(start_s + (i + 0.5) * period_s));
}

/** The one whose trains are fullest in some quarter of an hour. */
export function busiestSection({ sections }: Overview): SectionLoad | undefined {
  const fullest = ({ people, places }: SectionLoad) => {
    const usual = Math.max(1, ...places) / 4; // so that the day's first and last minutes do not win
    return Math.max(0, ...people.map((count, i) => count / Math.max(places[i] ?? 0, usual)));
  };
  return sections.toSorted((a, b) => fullest(b) - fullest(a))[0];
}

export function enteringFigure(overview: Overview): Figure {
  const x = middles(overview);
  return {
    traces: [{ type: "bar", x, y: overview.entering, name: t("demand.entered") }],
    layout: { xaxis: CLOCK, bargap: 0.15 },
  };
}

export function sectionFigure(overview: Overview, { people, places }: SectionLoad): Figure {
  const x = middles(overview);
  const color = people.map((count, i) => (count > (places[i] ?? 0) ? INK.over : INK.people));
  const line = { color: INK.places, width: 1.5, shape: "hvh" } as const;
  return {
    traces: [
      { type: "bar", x, y: people, name: t("demand.people"), marker: { color } },
      { type: "scatter", mode: "lines", x, y: places, name: t("demand.places"), line },
    ],
    layout: { xaxis: CLOCK, bargap: 0.15, hovermode: "x unified", ...LEGEND },
  };
}

export function leftFigure(line: Line, before: Day, after: Day | null): Figure {
  const bars = ({ stations }: Day, name: string, color: string) => ({
    type: "bar" as const,
    x: stations.map(({ id }) => placeText(line, id)),
    y: stations.map(({ left_behind }) => left_behind),
    name,
    marker: { color },
  });
  const traces = [bars(before, t("proposal.before"), INK.before)];
  if (after) traces.push(bars(after, t("proposal.after"), INK.people));
  return { traces, layout: { xaxis: { type: "category" }, ...LEGEND } };
}
