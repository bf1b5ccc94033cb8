/** What restricts the track: bands under it, and plates beside it. */

import { type Key, t, term } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import { longestIn, type Sector, sectionsOf } from "../../shared/line.ts";
import { sectorOf, shedOf } from "../../shared/linked.ts";
import type { Chart } from "../chart.ts";
import { middleSection } from "../commands/in-force-day.ts";
import { grouped } from "../layout/plane.ts";
import { moveTo, pathOf } from "./ink.ts";
import { Plate, type Tone } from "./symbols.tsx";

interface Props {
  chart: Chart;
  frame: Frame;
}

export function Bands({ chart, frame }: Props) {
  const { controls, zones } = frame;
  const dead = frame.dead_supplies.flatMap((id) => sectionsOf(chart.line, { kind: "supply", id }));
  const gentle = frame.sectors.flatMap(({ id, weather_zone }) =>
    weather_zone ? sectionsOf(chart.line, { kind: "sector", id }) : [],
  );
  const along = (sections: string[]) =>
    pathOf(chart.trace(sections.flatMap((section) => chart.segmentsOf(section))));
  return (
    <g>
      <path class="band weather" d={along(gentle)} />
      <path class="band dead" d={along(dead)} />
      <path class="band zone" d={pathOf(chart.trace(zones.flatMap(({ segments }) => segments)))} />
      <path class="band limited" d={along(Object.keys(controls.limits_kmh))} />
      <path class="band blocked" d={along(controls.blocked_sections)} />
    </g>
  );
}

type Note = [section: string, text: string, tone: Tone];

/** The other zones are named by the plates of their platform or sector. */
function zoneNotes({ chart, frame }: Props): Note[] {
  return frame.zones.flatMap((zone): Note[] => {
    const { id, cause, subject } = zone;
    const section = middleSection(chart.line, zone);
    if (!section) return [];
    if (id != null) {
      return [[section, t("plate.zone", { zone: id, cause: term("zone", cause) }), "danger"]];
    }
    const own = cause === "silent_train" || cause === "area_down";
    return own ? [[section, t(`plate.${cause}`, { subject }), "danger"]] : [];
  });
}

export function sectorPlates(frame: Frame, { id }: Sector): [text: string, tone: Tone][] {
  const view = sectorOf(frame, id);
  const all: [on: boolean, text: Key, tone: Tone][] = [
    [view.fire, "plate.fire", "danger"],
    [view.flood, "plate.flood", "danger"],
    [view.staff_switch, "plate.staff_protection", "danger"],
    [view.staff_bypassed || shedOf(frame, id).bypassed, "plate.bypassed", "caution"],
    [view.weather_zone, "plate.weather", "caution"],
  ];
  return all.filter(([on]) => on).map(([, text, tone]) => [t(text), tone]);
}

/** A station's plates stand under its name. */
function regionNotes({ chart: { line }, frame }: Props): Note[] {
  const notes = (sections: string[], plates: [string, Tone][]) =>
    plates.flatMap((plate): Note[] => {
      const section = longestIn(line, sections)?.section;
      return section ? [[section, ...plate]] : [];
    });
  return [
    ...line.sectors
      .filter(({ kind }) => kind !== "station")
      .flatMap((sector) => notes(sector.sections, sectorPlates(frame, sector))),
    ...line.supplies
      .filter(({ id }) => frame.dead_supplies.includes(id))
      .flatMap(({ sections }) => notes(sections, [[t("plate.dead"), "caution"]])),
  ];
}

export function SectionPlates({ chart, frame }: Props) {
  const { controls } = frame;
  const notes = [
    ...controls.blocked_sections.map((id): Note => [id, t("plate.blocked"), "danger"]),
    ...controls.disturbed_sections.map((id): Note => [id, t("plate.disturbed"), "caution"]),
    ...Object.entries(controls.limits_kmh).map(([id, kmh]): Note => [id, `${kmh} km/h`, "caution"]),
    ...controls.diversions.map(({ section, by }): Note => [section, t(`plate.${by}`), "caution"]),
    ...zoneNotes({ chart, frame }),
    ...regionNotes({ chart, frame }),
  ];
  return (
    <g>
      {[...grouped(notes, ([section]) => section)].map(([section, own]) => {
        const { x, y, outside } = chart.middleOf(section);
        // Between the tracks, where no train's label is, unless a station's name is there.
        const named = chart.line.platforms.some((p) =>
          chart.segmentsOf(section).includes(p.segment),
        );
        const rowOf = (i: number) => (named ? outside * (44 + 17 * i) : -outside * (24 + 17 * i));
        return (
          <g key={section} data-subject={`section:${section}`}>
            {own.map(([, text, tone], i) => (
              <g key={text} transform={moveTo([x, y + rowOf(i)])}>
                <Plate text={text} tone={tone} />
              </g>
            ))}
          </g>
        );
      })}
    </g>
  );
}
