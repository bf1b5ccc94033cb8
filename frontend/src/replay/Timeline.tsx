import { type Signal, useSignal, useSignalEffect } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { Entry } from "../log/entry.ts";
import type { PastAlarm } from "../shared/alarms.ts";
import { clockText } from "../shared/time.ts";
import { alarmText, joined } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";
import { listen, press } from "./gestures.ts";
import type { Player } from "./player.ts";
import { grouped, showing, ticksOf, type Zoom } from "./zoom.ts";

const MARKER_PX = 26;
const COMMAND_PX = 8;
const TICK_PX = 90;
const MOST_TOLD = 6;

interface Props {
  player: Player;
  zoom: Signal<Zoom>;
}

export interface MarksProps extends Props {
  width: number;
}

export function percent({ from_t, span_s }: Zoom, time: number): number {
  return (100 * (time - from_t)) / span_s;
}

export function told<T extends { t: number }>(
  group: T[],
  words: (item: T) => string | null,
): string {
  const lines = group.slice(0, MOST_TOLD).map((item) => `${clockText(item.t)} ${words(item)}`);
  const more = group.length - MOST_TOLD;
  return [...lines, ...(more > 0 ? [t("replay.more", { count: more })] : [])].join("\n");
}

/** Those raised while something was recorded. A command's first frame comes just after it. */
export function markedAlarms(player: Player): PastAlarm[] {
  const { day, spans } = player.recording.value;
  const recorded = (time: number) =>
    spans.some(([from, until]) => time >= from - 1 && time <= until);
  return player.alarms.value.filter((alarm) => alarm.day === day && recorded(alarm.t));
}

function Markers({ player, zoom, width }: MarksProps) {
  const left = (time: number) => ({ left: `${percent(zoom.value, time)}%` });
  const given = player.commands.value.filter(
    (entry): entry is Entry & { t: number } => entry.t !== null && entry.kind !== "train.drive",
  );
  const alarmWords = (alarm: PastAlarm) => joined(Object.values(alarmText(player.line, alarm)));
  return (
    <>
      {grouped(markedAlarms(player), zoom.value, width / MARKER_PX).map((group) => {
        const gravest = group.reduce((a, b) => (b.level < a.level ? b : a));
        const text = told(group, alarmWords);
        return (
          <button
            key={gravest.id}
            type="button"
            class={`marker level-${gravest.level}`}
            style={left(gravest.t)}
            data-code={gravest.code}
            tabIndex={-1}
            title={text}
            aria-label={text}
            onClick={() => player.seek({ t: gravest.t, alarm: gravest.alarm })}
          >
            <Icon name={`level${gravest.level}`} />
            {group.length > 1 && <small>{group.length}</small>}
          </button>
        );
      })}
      {grouped(given, zoom.value, width / COMMAND_PX).map((group) => {
        const first = group.reduce((a) => a);
        const text = told(group, ({ kind, user, result }) =>
          joined([term("command", kind), user, result !== "applied" && term("result", result)]),
        );
        return (
          <button
            key={first.id}
            type="button"
            class="given"
            style={left(first.t)}
            tabIndex={-1}
            title={text}
            aria-label={text}
            onClick={() => player.seek({ t: first.t })}
          />
        );
      })}
    </>
  );
}

function Scale({ player, zoom, width }: MarksProps) {
  const at = (time: number) => percent(zoom.value, time);
  const ticks = ticksOf(zoom.value, width / TICK_PX);
  const seconds = ticks.some((tick) => tick % 60);
  return (
    <>
      {player.recording.value.spans.map(([from, until]) => {
        const [left, right] = [Math.max(at(from), 0), Math.min(at(until), 100)];
        const style = { left: `${left}%`, width: `${right - left}%` };
        return right >= left && <i key={from} class="recorded" style={style} />;
      })}
      {ticks.map((tick) => (
        <span key={tick} class="tick" style={{ left: `${at(tick)}%` }}>
          {clockText(tick).slice(0, seconds ? 8 : 5)}
        </span>
      ))}
    </>
  );
}

/** Apart from the rest, which is then not drawn again for each frame. */
function Playhead({ player, zoom }: Props) {
  return <i class="playhead" style={{ left: `${percent(zoom.value, player.t.value)}%` }} />;
}

interface TimelineProps extends Props {
  /** Further marks. */
  children(place: MarksProps): ComponentChildren;
}

export function Timeline({ player, zoom, children }: TimelineProps) {
  const track = useRef<HTMLDivElement>(null);
  const width = useSignal(1000);
  useLayoutEffect(() => {
    const element = track.current as HTMLDivElement;
    const sizes = new ResizeObserver(() => {
      width.value = element.clientWidth;
    });
    sizes.observe(element);
    const stop = listen(element, player, zoom);
    return () => {
      sizes.disconnect();
      stop();
    };
  }, []);
  useSignalEffect(() => {
    const now = player.t.value;
    zoom.value = showing(zoom.peek(), now, player.extent.peek());
    track.current?.setAttribute("aria-valuenow", `${now}`);
    track.current?.setAttribute("aria-valuetext", clockText(now));
  });
  const [from_t, until_t] = player.extent.value;
  const shared = { player, zoom, width: width.value };
  return (
    <div class="timeline">
      <div
        ref={track}
        role="slider"
        tabIndex={0}
        aria-label={t("replay.timeline")}
        aria-valuemin={from_t}
        aria-valuemax={until_t}
        aria-valuenow={player.t.peek()}
        title={t("replay.timeline_hint")}
        onKeyDown={(event) => press(player, zoom, event) && event.preventDefault()}
      >
        <Scale {...shared} />
        <Playhead player={player} zoom={zoom} />
      </div>
      <Markers {...shared} />
      {children(shared)}
    </div>
  );
}
