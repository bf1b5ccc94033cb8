import { useComputed, useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { ApiError } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { clockText } from "../shared/time.ts";
import { failureText, numberText, placeText } from "../shared/wording.ts";
import { Chart } from "../ui/Chart.tsx";
import { Select, setter } from "../ui/Fields.tsx";
import type { Overview as Data, SectionLoad } from "./api.ts";
import { busiestSection, enteringFigure, sectionFigure } from "./figures.ts";
import type { Study } from "./study.ts";

const HOUR_S = 3600;

function keyOf({ station, to_station }: SectionLoad): string {
  return JSON.stringify([station, to_station]);
}

function Journeys({ line, data: { stations, journeys } }: { line: Line; data: Data }) {
  const most = Math.max(1, ...journeys.flat());
  return (
    <table class="journeys" aria-label={t("demand.journeys")}>
      <thead>
        <tr>
          <th>{t("demand.from_to")}</th>
          {stations.map((id) => (
            <th key={id} scope="col" title={placeText(line, id)}>
              {placeText(line, id)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {stations.map((origin, row) => (
          <tr key={origin}>
            <th scope="row">{placeText(line, origin)}</th>
            {journeys[row]?.map((count, column) => (
              <td key={column} style={{ background: `rgb(79 209 197 / ${(0.55 * count) / most})` }}>
                {count ? numberText(count) : ""}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The chosen demand by time, by section against today's trains, and by origin and destination. */
export function Overview({ study }: { study: Study }) {
  const { line, desk } = study;
  const [section, hour] = [useSignal(""), useSignal("")];
  const plan = useComputed(() => desk.feed.frame.value?.plan).value;
  const demand = study.chosen.value;
  const about = [demand ?? study.inForce.value?.given, plan];
  const load = (query: Record<string, string>) =>
    study.api.overview(demand ? { ...query, demand: String(demand) } : query).catch((error) => {
      if (error instanceof ApiError && error.status === 422) return error;
      throw error;
    });
  const day = useLoaded(() => (about.includes(undefined) ? null : load({})), about);
  const ofHour = useLoaded(
    () =>
      hour.value ? load({ from_s: hour.value, until_s: `${Number(hour.value) + HOUR_S}` }) : null,
    [...about, hour.value],
  );
  const data = day instanceof ApiError ? null : day;
  const shown =
    data && (data.sections.find((each) => keyOf(each) === section.value) ?? busiestSection(data));
  const figures = useMemo(
    () => data && shown && ([enteringFigure(data), sectionFigure(data, shown)] as const),
    [data, shown, language.value],
  );
  if (day instanceof ApiError) return <p class="blank error">{failureText(line, day)}</p>;
  if (!data || !shown || !figures) return <p class="blank muted">{t("app.loading")}</p>;
  const end_s = data.start_s + data.period_s * data.entering.length;
  const hours = Array.from({ length: 48 }, (_, n) => n * HOUR_S)
    .filter((from_s) => from_s + HOUR_S > data.start_s && from_s < end_s)
    .map((from_s) => {
      const ends = [from_s, from_s + HOUR_S].map((time_s) => clockText(time_s).slice(0, 5));
      return [String(from_s), ends.join("–")] as const;
    });
  const journeys = hour.value ? ofHour : data;
  return (
    <>
      <div class="halves charts">
        <Chart title={t("demand.by_time")} figure={figures[0]} />
        <Chart title={t("demand.by_section")} figure={figures[1]}>
          <Select
            label={t("demand.section")}
            options={data.sections.map((each) => [
              keyOf(each),
              `${placeText(line, each.station)} → ${placeText(line, each.to_station)}`,
            ])}
            value={keyOf(shown)}
            onChoose={setter(section)}
          />
        </Chart>
      </div>
      <section class="panel listing">
        <header>
          <h2>{t("demand.journeys")}</h2>
          <Select
            label={t("demand.hours")}
            options={[["", t("demand.whole_day")], ...hours]}
            value={hour.value}
            onChoose={setter(hour)}
          />
        </header>
        <div class="scroll">
          {journeys && !(journeys instanceof ApiError) && <Journeys line={line} data={journeys} />}
        </div>
      </section>
    </>
  );
}
