/** What never changes: buffer stops, breaks between rows, borders of areas, and names. */

import type { Chart } from "../chart.ts";
import { grouped, type Point } from "../layout/plane.ts";
import type { End } from "../layout/schematic.ts";
import { moveTo, steady } from "./ink.ts";

/** Borders that lie one above the other, this close, are drawn as one. */
const BORDER_REACH = 100;

/** A to Z, then A2 to Z2 and so on. */
function letter(index: number): string {
  return String.fromCharCode(65 + (index % 26)) + (index < 26 ? "" : Math.floor(index / 26) + 1);
}

function bordersOf(chart: Chart) {
  const areaOf = (end: End | undefined) => end && chart.areaOf(end.stroke.segment.id)?.id;
  const joints = [...chart.schematic.nodes.values()].flatMap((ends) => {
    const [left, right] = [1, -1].map((way) => areaOf(ends.find((end) => end.way === way)));
    const { at, stroke } = ends[0] as End;
    return left && right && left !== right ? { left, right, at, outside: stroke.outside } : [];
  });
  const columns = grouped(joints, ({ left, right, at }) => [left, right, Math.round(at[0])].join());
  return [...columns.values()].flatMap((column) => {
    const borders: ((typeof joints)[number] & { bottom: number })[] = [];
    for (const joint of column.sort((a, b) => a.at[1] - b.at[1])) {
      const last = borders.at(-1);
      if (last && joint.at[1] - last.bottom < BORDER_REACH) last.bottom = joint.at[1];
      else borders.push({ ...joint, bottom: joint.at[1] });
    }
    return borders;
  });
}

export const Fixtures = steady(({ chart }: { chart: Chart }) => {
  const { line, schematic } = chart;
  const sectionOf = (segment: string) => chart.segments.get(segment)?.section;
  const berths = new Map(line.berths.map((berth) => [sectionOf(berth.segment), berth]));
  const unnamed = new Set([
    ...line.platforms.map(({ segment }) => sectionOf(segment)),
    ...line.switches.map(({ normal }) => sectionOf(normal)),
  ]);
  return (
    <g class="fixtures">
      {line.buffer_stops.flatMap(({ id }) =>
        (schematic.nodes.get(id) ?? []).map(({ at, way }) => (
          <path key={id} class="buffer" transform={moveTo(at)} d={`M${4 * way}-7H0V7H${4 * way}`} />
        )),
      )}
      {schematic.breaks.flatMap((ends, i) =>
        ends.map(({ at: [x, y], way }) => (
          <g key={`${x} ${y}`} class="break" transform={moveTo([x + way * 12, y])}>
            <circle r="8" />
            <text>{letter(i)}</text>
          </g>
        )),
      )}
      {bordersOf(chart).map(({ left, right, at, bottom, outside }) => {
        const side = bottom > at[1] ? -1 : outside;
        return (
          <g key={at.join()} class="border" transform={moveTo(at)}>
            <path d={`M0 ${side * 40}V${bottom - at[1] - side * 16}`} />
            <text class="before" x="-4" y={side * 35} data-subject={`area:${left}`}>
              {left}
            </text>
            <text class="after" x="4" y={side * 35} data-subject={`area:${right}`}>
              {right}
            </text>
          </g>
        );
      })}
      {[...chart.sections.keys()]
        .filter((section) => !unnamed.has(section))
        .map((section) => {
          const { x, y, outside } = chart.middleOf(section);
          const berth = berths.get(section);
          const at: Point = berth ? [x, y] : [x, y + outside * 22];
          return (
            <text key={section} class={berth ? "name berth" : "name"} transform={moveTo(at)}>
              {berth?.id ?? section}
            </text>
          );
        })}
    </g>
  );
});
