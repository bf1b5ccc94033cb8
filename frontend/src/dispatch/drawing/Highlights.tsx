/** The selection, and the route that is being picked. */

import type { Frame } from "../../shared/frame.ts";
import type { Route } from "../../shared/interlocking.ts";
import { sectionsOf } from "../../shared/line.ts";
import type { Subject } from "../../shared/selection.ts";
import type { Chart } from "../chart.ts";
import { moveTo, pathOf } from "./ink.ts";

/** Half the width and the height of the frame round each kind of subject. */
const FRAMES: Partial<Record<Subject["kind"], [number, number]>> = {
  signal: [12, 11],
  switch: [15, 15],
  platform: [38, 13],
  station: [72, 21],
};

interface Props {
  chart: Chart;
  frame: Frame;
  selection: Subject | null;
}

export function Selected({ chart, frame, selection }: Props) {
  if (!selection) return null;
  const { kind, id } = selection;
  const area = kind === "area" && chart.interlocking.areas.find((area) => area.id === id);
  const sections = area ? area.sections : sectionsOf(chart.line, selection);
  if (sections.length) {
    const segments = sections.flatMap((section) => chart.segmentsOf(section));
    return <path class="band chosen" d={pathOf(chart.trace(segments))} />;
  }
  const [size, at] = [FRAMES[kind], chart.locate(selection, frame)];
  if (!size || !at) return null;
  const [x, y] = size;
  return (
    <rect class="frame" transform={moveTo(at)} x={-x} y={-y} width={2 * x} height={2 * y} rx="5" />
  );
}

interface ExitProps {
  chart: Chart;
  frame: Frame;
  routes: Route[];
  preview: Route | null;
}

/** Of several routes to one exit, a click takes the previewed one, or else the first. */
export function Exits({ chart, frame, routes, preview }: ExitProps) {
  const exits = new Map(
    [...routes.toReversed(), ...(preview ? [preview] : [])].map((r) => [r.exit, r]),
  );
  return (
    <g>
      {preview && <path class="preview" d={pathOf(chart.trace(preview.segments))} />}
      {[...exits].map(([exit, { id }]) => {
        const signal = chart.locate({ kind: "signal", id: exit }, frame);
        const at = signal ?? chart.schematic.nodes.get(exit)?.[0]?.at;
        return (
          at && <circle key={exit} class="exit" data-route={id} transform={moveTo(at)} r="14" />
        );
      })}
    </g>
  );
}
