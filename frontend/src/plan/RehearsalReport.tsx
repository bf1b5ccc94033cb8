import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { Diagram } from "../diagram/Diagram.tsx";
import type { Tool } from "../diagram/gestures.ts";
import { strokeAt } from "../diagram/hit.ts";
import type { Layout } from "../diagram/layout.ts";
import { type Drawing, INK } from "../diagram/paint.ts";
import { type Key, language, t } from "../i18n/index.ts";
import { numberText, signedText } from "../shared/wording.ts";
import { vehicleText } from "../timetable/words.ts";
import { Chart } from "../ui/Chart.tsx";
import { Figures } from "../ui/Indicators.tsx";
import type { AchievedTrip, Report } from "./api.ts";
import type { Editor } from "./editor.ts";
import {
  delayFigure,
  isPunctual,
  punctualityFigure,
  sampleFigure,
  sourceFigure,
} from "./figures.ts";

function strokeOf(layout: Layout, { id, calls }: AchievedTrip, achieved: boolean) {
  const stays = calls.map(([station, ...times]) => {
    const [arrival_s = null, departure_s = null] = times.slice(achieved ? 2 : 0);
    return { station, arrival_s, departure_s };
  });
  return layout.trace(id, stays);
}

function graphOf({ layout, view }: Editor, { trips }: Report) {
  const achieved = trips.map((trip) => strokeOf(layout, trip, true));
  const those = (punctual: boolean) =>
    achieved.filter((_, i) => isPunctual(trips[i] as AchievedTrip) === punctual);
  const base = signal<Drawing>({
    lines: [
      {
        strokes: trips.map((trip) => strokeOf(layout, trip, false)),
        colour: INK.text,
        dashed: true,
        numbered: true,
      },
      { strokes: those(true), colour: INK.actual },
      { strokes: those(false), colour: INK.late },
    ],
  });
  const tool: Tool = {
    describe(point) {
      const id = strokeAt(view.scale.value, achieved, point)?.id;
      const trip = trips.find((trip) => trip.id === id);
      if (!trip) return null;
      const delay = trip.delay_s === null ? t("rehearsal.never_arrived") : signedText(trip.delay_s);
      return `${trip.id} · ${t("train.title", { id: trip.train ?? "–" })} · ${delay}`;
    },
  };
  return { base, tool };
}

export function RehearsalReport({ editor, report }: { editor: Editor; report: Report }) {
  const { line } = editor.layout.network;
  const graph = useMemo(() => graphOf(editor, report), [report]);
  const charts = useMemo(
    () => (
      <>
        <Chart title={t("rehearsal.delays")} figure={delayFigure(report)} />
        <Chart
          title={t("rehearsal.sources")}
          figure={sourceFigure(line, report)}
          empty={!report.delay_sources.length && t("rehearsal.no_sources")}
        />
        <Chart title={t("rehearsal.punctuality")} figure={punctualityFigure(report)} />
        <Chart title={t("rehearsal.trains")} figure={sampleFigure(report, "trains")} />
        <Chart title={t("rehearsal.energy")} figure={sampleFigure(report, "energy_kwh")} />
      </>
    ),
    [report, language.value],
  );
  const needed = Object.entries(report.trains_needed).map(
    ([id, count]) => `${numberText(count)} × ${vehicleText(line, id)}`,
  );
  const trains: [Key, string] = ["rehearsal.trains_needed", needed.join(", ") || "0"];
  return (
    <div class="report">
      <Figures label={t("rehearsal.summary")} first={trains} day={report.summary} />
      <Diagram
        layout={editor.layout}
        view={editor.view}
        legend={[
          [INK.text, t("legend.planned")],
          [INK.actual, t("legend.actual")],
          [INK.late, t("legend.late")],
        ]}
        {...graph}
      />
      {charts}
    </div>
  );
}
