/** Shed doors, and what stands in the trains' way. */

import { term } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import { shedOf } from "../../shared/linked.ts";
import type { Chart } from "../chart.ts";
import { moveTo } from "./ink.ts";
import { Hazard, ShedDoor } from "./symbols.tsx";

export function Installations({ chart, frame }: { chart: Chart; frame: Frame }) {
  return (
    <g>
      {chart.doorways.map(({ shed, at }) => (
        <g key={at.join()} data-subject={`sector:${shed}`} transform={moveTo(at)}>
          <rect class="target" x="-4" y="-9" width="8" height="18" />
          <ShedDoor state={shedOf(frame, shed).door} />
        </g>
      ))}
      {frame.obstacles.map(({ fault, what, track, offset_m }) => {
        const { x, y } = chart.schematic.spot(track, offset_m);
        const section = chart.segments.get(track)?.section;
        return (
          <g key={fault} data-subject={`section:${section}`} transform={moveTo([x, y])}>
            <title>{term("what", what)}</title>
            <Hazard />
          </g>
        );
      })}
    </g>
  );
}
