/** Blocked sections, speed limits and protected zones: bands under the track, plates beside it. */

import { t } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Chart } from "../chart.ts";
import { grouped } from "../layout/plane.ts";
import { moveTo, pathOf } from "./ink.ts";
import { Plate, type Tone } from "./symbols.tsx";

interface Props {
  chart: Chart;
  frame: Frame;
}

export function Bands({ chart, frame: { controls, zones } }: Props) {
  const along = (sections: string[]) =>
    pathOf(chart.trace(sections.flatMap((section) => chart.segmentsOf(section))));
  return (
    <g>
      <path class="band zone" d={pathOf(chart.trace(zones.flatMap(({ segments }) => segments)))} />
      <path class="band limited" d={along(Object.keys(controls.limits_kmh))} />
      <path class="band blocked" d={along(controls.blocked_sections)} />
    </g>
  );
}

export function SectionPlates({ chart, frame: { controls, zones } }: Props) {
  type Note = [section: string, text: string, tone: Tone];
  const notes = [
    ...controls.blocked_sections.map((id): Note => [id, t("plate.blocked"), "danger"]),
    ...controls.disturbed_sections.map((id): Note => [id, t("plate.disturbed"), "caution"]),
    ...Object.entries(controls.limits_kmh).map(([id, kmh]): Note => [id, `${kmh} km/h`, "caution"]),
    ...controls.diversions.map(({ section, by }): Note => [section, t(`plate.${by}`), "caution"]),
    ...zones.flatMap(({ cause, subject, segments }): Note[] => {
      const section = chart.segments.get(segments[segments.length >> 1] ?? "")?.section;
      if (!section || cause === "platform_stopped") return [];
      return [[section, t(`plate.${cause}`, { subject }), "danger"]];
    }),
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
