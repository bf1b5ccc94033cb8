import type { Aspect, Frame } from "../../shared/frame.ts";
import { aspectOf } from "../../shared/interlocking.ts";
import { type Chart, LAMP, type Post } from "../chart.ts";
import { routesBySignal } from "../states.ts";
import { moveTo, steady } from "./ink.ts";
import { Cross, Lamp, Plate } from "./symbols.tsx";

interface HeadProps {
  aspect: Aspect;
  manual?: boolean;
  closed?: boolean;
  blocked?: boolean;
}

/** With its foot at the joint, on the right of trains that run to the right. */
export function Head({ aspect, manual, closed, blocked }: HeadProps) {
  return (
    <>
      <path class="post" d={`M-2 4V${LAMP[1]}H${-LAMP[0]}`} />
      {manual && <path class="by-hand" d={`M-11 ${LAMP[1] - 5}l10 5-10 5z`} />}
      <g transform={moveTo([-LAMP[0], LAMP[1]])}>
        <Lamp aspect={aspect} />
        {closed && <rect class="ring" x="-7" y="-7" width="14" height="14" />}
        {blocked && <Cross size={7} />}
      </g>
    </>
  );
}

interface SignalProps extends HeadProps {
  post: Post;
  named: boolean;
  release_s: number | null;
}

const Signal = steady(({ post: { id, at, way }, named, release_s, ...head }: SignalProps) => (
  <g data-subject={`signal:${id}`} data-aspect={head.aspect} transform={moveTo(at)}>
    <g transform={`scale(${way})`}>
      <rect class="target" x="-26" y="4" width="26" height="15" />
      <Head {...head} />
    </g>
    {named && (
      <text class={`name ${way === 1 ? "before" : "after"}`} x={-way * 25} y={way * LAMP[1]}>
        {head.aspect === "call_on" ? "" : id}
      </text>
    )}
    {release_s !== null && (
      <g transform={moveTo([way * 16, way * 14])}>
        <Plate text={`${release_s} s`} tone="caution" />
      </g>
    )}
  </g>
));

export function Signals({ chart, frame }: { chart: Chart; frame: Frame }) {
  const { controls } = frame;
  const routes = routesBySignal(frame, chart.interlocking);
  const manual = new Set(controls.manual_signals);
  const stabling = new Set(
    chart.line.berths.filter((b) => b.kind === "stabling").map((b) => b.segment),
  );
  return (
    <g>
      {chart.line.signals.map(({ id, segment }) => {
        const release_s = routes.get(id)?.release_s ?? null;
        return (
          <Signal
            key={id}
            post={chart.posts.get(id) as Post}
            named={!stabling.has(segment)}
            aspect={aspectOf(frame, id)}
            manual={manual.has(id)}
            closed={controls.closed_signals.includes(id)}
            blocked={controls.blocked_signals.includes(id)}
            release_s={release_s && Math.ceil(release_s)}
          />
        );
      })}
    </g>
  );
}
