/** Trains with their labels and their authorities. */

import type { JSX } from "preact";
import { isUnsure } from "../../shadow/observed.ts";
import { isJoined, linkOf } from "../../shared/coupling.ts";
import type { Frame, TrainView } from "../../shared/frame.ts";
import { isSubject, type Subject } from "../../shared/selection.ts";
import type { Chart } from "../chart.ts";
import type { Box, Point } from "../layout/plane.ts";
import type { Spot } from "../layout/schematic.ts";
import { moveTo, pathOf, squeezed, steady } from "./ink.ts";
import { SLEEPER_WIDTH, spotsOf } from "./pairs.ts";
import { Link, Nose } from "./symbols.tsx";
import { ROW, rowsOf, tagPlacer, type Words } from "./tags.ts";

const FOLD = 100;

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

/** The routes that are locked for a follower, which lead on to occupied track (SMTC 10.7.3). */
export function CouplingRoutes({ chart, frame }: Omit<Props, "selection">) {
  const locked = frame.routes.filter(({ kind }) => kind === "coupling").map(({ id }) => id);
  const routes = chart.interlocking.routes.filter(({ id }) => locked.includes(id));
  const lines = chart.trace(routes.flatMap(({ segments }) => segments));
  return lines.length ? <path class="band coupling" d={pathOf(lines)} /> : null;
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
    <rect x={-SLEEPER_WIDTH / 2} y="-7" width={SLEEPER_WIDTH} height="14" rx="3" />
    <text {...squeezed(id, 11, 34)}>{id}</text>
  </g>
));

export function Trains({ chart, frame, selection }: Props) {
  const leaders: JSX.Element[] = [];
  const spots = spotsOf(chart, frame.trains);
  const awake = frame.trains.filter(({ activity }) => activity !== "asleep");
  const place = tagPlacer(
    chart.schematic.extent,
    awake.map(({ id }) => spots.get(id) as Spot),
  );
  const middleOf = ({ id, direction }: TrainView): Point => {
    const { x, y, forward } = spots.get(id) as Spot;
    return [x - forward * direction * 7, y];
  };
  const link = (follower: TrainView) => {
    const { id, coupling } = follower;
    const leader =
      coupling?.role === "follower" && frame.trains.find((each) => each.id === coupling.partner);
    if (!leader) return null;
    const [from, to] = [middleOf(follower), middleOf(leader)];
    // Across a fold of the diagram, it would cut through other tracks.
    if (Math.abs(to[1] - from[1]) > FOLD) return null;
    const look = isJoined(coupling) ? "joined" : linkOf(coupling);
    return <Link key={id} {...{ from, to, look }} side={(spots.get(id) as Spot).outside} />;
  };
  const draw = (train: TrainView) => {
    const { id, track, direction, brake, coupling } = train;
    const spot = spots.get(id) as Spot;
    const look = isSubject(selection, "train", id) ? "selected" : "";
    if (train.activity === "asleep") {
      const { x, y } = spot;
      return (
        <Sleeper key={id} id={id} x={x} y={y} look={train.maintenance ? `${look} caution` : look} />
      );
    }
    const way = spot.forward * direction;
    const inPlace = spot.x === chart.schematic.spot(track, train.offset_m).x;
    const rows = rowsOf(chart.line, train);
    const lean = coupling ? (coupling.role === "leader" ? way : -way) : undefined;
    const box = place(rows, { ...spot, x: spot.x - way * 8 }, lean);
    const foot = Math.min(Math.max(spot.x - way * 8, box.left + 4), box.right - 4);
    const leader = `M${spot.x - way * 8} ${spot.y}L${foot} ${spot.outside === 1 ? box.top : box.bottom}`;
    const looks = `${look}${coupling?.role === "follower" ? " as-follower" : ""}${brake ? " braked" : ""}${isUnsure(train) ? " unsure" : ""}`;
    leaders.push(<path key={id} class={`leader ${looks}`} d={leader} />);
    return (
      <g key={id} data-subject={`train:${id}`} data-track={track} class={`train ${looks}`}>
        {inPlace && <path class="body" d={pathOf(chart.bodyOf(train))} />}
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
      <g>{frame.trains.map(link)}</g>
      {trains}
    </g>
  );
}
