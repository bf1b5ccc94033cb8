/** Trains with their labels and their authorities. */

import type { JSX } from "preact";
import type { Frame, TrainView } from "../../shared/frame.ts";
import { isSubject, type Subject } from "../../shared/selection.ts";
import type { Chart } from "../chart.ts";
import type { Box } from "../layout/plane.ts";
import { moveTo, pathOf, squeezed, steady } from "./ink.ts";
import { Nose } from "./symbols.tsx";
import { ROW, rowsOf, tagPlacer, type Words } from "./tags.ts";

interface Props {
  chart: Chart;
  frame: Frame;
  selection: Subject | null;
}

export function Authorities({ chart, frame, selection }: Props) {
  return (
    <g>
      {frame.trains.map((train) => {
        const authority = chart.authorityOf(train);
        if (!authority) return null;
        const { x, y } = authority.end;
        const selected = isSubject(selection, "train", train.id);
        return (
          <g key={train.id} class={selected ? "authority selected" : "authority"}>
            <path class="band" d={pathOf(authority.lines)} />
            <path class="limit" d={`M${x} ${y - 9}v18`} />
          </g>
        );
      })}
    </g>
  );
}

export function Tag({ rows, box }: { rows: Words[]; box: Box }) {
  const { left, top, right, bottom } = box;
  return (
    <g class="tag" transform={moveTo([left, top])}>
      <rect width={right - left} height={bottom - top} rx="4" />
      {rows.map((row, i) => (
        <text key={i} x="5" y={2 + ROW * (i + 0.5)}>
          {row.map(([text, look]) => (
            <tspan key={text} class={look}>{`${text} `}</tspan>
          ))}
        </text>
      ))}
    </g>
  );
}

const Sleeper = steady(({ id, x, y, look }: { id: string; x: number; y: number; look: string }) => (
  <g data-subject={`train:${id}`} class={`train asleep ${look}`} transform={moveTo([x, y])}>
    <rect x="-19" y="-7" width="38" height="14" rx="3" />
    <text {...squeezed(id, 11, 34)}>{id}</text>
  </g>
));

export function Trains({ chart, frame, selection }: Props) {
  const place = tagPlacer(chart.schematic.extent);
  const leaders: JSX.Element[] = [];
  const draw = (train: TrainView) => {
    const { id, track, direction, brake } = train;
    const look = isSubject(selection, "train", id) ? "selected" : "";
    if (train.activity === "asleep") {
      const { x, y } = chart.middleOf(chart.segments.get(track)?.section ?? "");
      return (
        <Sleeper key={id} id={id} x={x} y={y} look={train.maintenance ? `${look} caution` : look} />
      );
    }
    const spot = chart.schematic.spot(track, train.offset_m);
    const way = spot.forward * direction;
    const rows = rowsOf(chart.line, train);
    const box = place(rows, { ...spot, x: spot.x - way * 8 });
    const foot = Math.min(Math.max(spot.x - way * 8, box.left + 4), box.right - 4);
    const leader = `M${spot.x - way * 8} ${spot.y}L${foot} ${spot.outside === 1 ? box.top : box.bottom}`;
    const looks = `${look}${brake ? " braked" : ""}`;
    leaders.push(<path key={id} class={`leader ${looks}`} d={leader} />);
    return (
      <g key={id} data-subject={`train:${id}`} data-track={track} class={`train ${looks}`}>
        <path class="body" d={pathOf(chart.bodyOf(train))} />
        <g transform={`${moveTo([spot.x, spot.y])} scale(${way} 1)`}>
          <Nose reporting={train.reporting} />
        </g>
        <Tag rows={rows} box={box} />
      </g>
    );
  };
  const trains = frame.trains.map(draw);
  // Leaders come first, so that none strikes through another train's label.
  return (
    <g>
      <g>{leaders}</g>
      {trains}
    </g>
  );
}
