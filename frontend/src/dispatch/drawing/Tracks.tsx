/** Sections and switches. */

import { useMemo } from "preact/hooks";
import { t } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Segment, Switch } from "../../shared/line.ts";
import type { Chart } from "../chart.ts";
import { type Point, type Sign, signOf, slice } from "../layout/plane.ts";
import type { End } from "../layout/schematic.ts";
import { controlOf, type Lie, lieOf, type TrackState, trackStates } from "../states.ts";
import { moveTo, pathOf, steady } from "./ink.ts";
import { Cross, Plates, type Tone } from "./symbols.tsx";

/** The part of each leg that the switch itself draws, or leaves open. */
const BLADE = 15;
/** Half the gap between two sections. */
const JOINT = 1;

/** The x at a distance along a stroke from one of its ends. */
function inward({ stroke: { points }, at, way }: End, distance: number): number {
  const next = (way === 1 ? points.toReversed() : points).find(([x]) => x !== at[0]) as Point;
  return at[0] + ((next[0] - at[0]) * distance) / Math.hypot(next[0] - at[0], next[1] - at[1]);
}

interface Turnout {
  element: Switch;
  at: Point;
  normal: string;
  reverse: string;
  /** The side that no leg leads to. */
  free: Sign;
}

function shapesOf({ line, schematic }: Chart) {
  const spans = new Map(
    schematic.strokes.map((stroke) => [stroke, { [-1]: 0, 1: 0 } as Record<Sign, number>]),
  );
  const switches = new Map(line.switches.map((element) => [element.id, element]));
  const turnouts: Turnout[] = [];
  for (const [node, ends] of schematic.nodes) {
    const element = switches.get(node);
    const isLeg = ({ stroke }: End) => element && stroke.segment.id !== element.toe;
    for (const end of ends) {
      const { section } = end.stroke.segment;
      const joint = ends.some(({ stroke }) => stroke.segment.section !== section);
      const span = spans.get(end.stroke) as Record<Sign, number>;
      span[end.way] = inward(end, isLeg(end) ? BLADE : joint ? JOINT : 0);
    }
    if (!element) continue;
    const [normal, reverse] = [element.normal, element.reverse].map((leg) => {
      const end = ends.find(({ stroke }) => stroke.segment.id === leg) as End;
      const xs = [end.at[0], inward(end, BLADE + 0.5)];
      return slice(end.stroke.points, Math.min(...xs), Math.max(...xs));
    }) as [Point[], Point[]];
    const { at } = ends[0] as End;
    const free = signOf([...normal, ...reverse].reduce((sum, [, y]) => sum + at[1] - y, -0.01));
    turnouts.push({ element, at, normal: pathOf([normal]), reverse: pathOf([reverse]), free });
  }
  const rails = [...spans]
    .map(([{ segment, points, flyover }, span]) => ({
      segment,
      flyover,
      d: pathOf([slice(points, span[-1], span[1])]),
    }))
    .sort((a, b) => Number(a.flyover) - Number(b.flyover));
  return { rails, turnouts };
}

interface RailProps {
  section: string;
  d: string;
  flyover: boolean;
  state: TrackState;
}

const Rail = steady(({ section, d, flyover, state }: RailProps) => (
  <g data-subject={`section:${section}`}>
    {flyover && <path class="bridge" d={d} />}
    <path class="reach" d={d} />
    <path class={`rail ${state}`} d={d} />
  </g>
));

interface BladesProps {
  turnout: Turnout;
  lie: Lie;
  state: TrackState;
  blocked: boolean;
  locked: boolean;
  /** Who may work it, if that is not only the interlocking. */
  control: string;
  tone: Tone;
}

const Blades = steady(({ turnout, lie, state, blocked, locked, control, tone }: BladesProps) => {
  const { element, at, normal, reverse, free } = turnout;
  const plates: [string, Tone][] = lie === "undetected" ? [["?", "danger"]] : [];
  if (control) plates.push([control, tone]);
  return (
    <g data-subject={`switch:${element.id}`} data-lie={lie}>
      {lie === "moving" && <path class="rail moving" d={normal + reverse} />}
      {(lie === "normal" || lie === "reverse") && <path class={`rail ${state}`} d={turnout[lie]} />}
      <g transform={moveTo(at)}>
        <circle class={lie === "undetected" ? "ring lost" : "target"} r="10" />
        {locked && <rect class="ring" x="-8" y="-8" width="16" height="16" />}
        {blocked && <Cross size={8} />}
        <text class="name" y={free * 9}>
          {element.id.replace(/^.+-/, "")}
          {lie === "reverse" && " R"}
        </text>
        <g transform={`translate(0 ${free * 21})`}>
          <Plates plates={plates} />
        </g>
      </g>
    </g>
  );
});

export function Tracks({ chart, frame }: { chart: Chart; frame: Frame }) {
  const { rails, turnouts } = useMemo(() => shapesOf(chart), [chart]);
  const { controls } = frame;
  const stateOf = trackStates(frame);
  const lies = turnouts.map(({ element }) => lieOf(frame, element.id));
  const open = new Set(
    turnouts.flatMap(({ element }, i) =>
      lies[i] === "normal" ? element.reverse : lies[i] === "reverse" ? element.normal : [],
    ),
  );
  return (
    <g>
      {rails.map(({ segment, d, flyover }) => (
        <Rail
          key={d}
          section={segment.section}
          d={d}
          flyover={flyover}
          state={stateOf(segment, !open.has(segment.id))}
        />
      ))}
      {turnouts.map((turnout, i) => {
        const { id, normal, reverse } = turnout.element;
        const lie = lies[i] as Lie;
        const mode = controlOf(frame, id);
        const authorised = controls.authorised_switches.includes(id);
        return (
          <Blades
            key={id}
            turnout={turnout}
            lie={lie}
            state={stateOf(chart.segments.get(lie === "reverse" ? reverse : normal) as Segment)}
            blocked={controls.blocked_switches.includes(id)}
            locked={controls.locked_switches.includes(id)}
            control={
              mode !== "central" ? t(`plate.${mode}`) : authorised ? t("plate.authorised") : ""
            }
            tone={mode === "emergency" ? "danger" : mode === "local" ? "caution" : "quiet"}
          />
        );
      })}
    </g>
  );
}
