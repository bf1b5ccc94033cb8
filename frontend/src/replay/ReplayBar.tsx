import { type Signal, useComputed, useSignal } from "@preact/signals";
import type { ComponentProps } from "preact";
import { type Key, t } from "../i18n/index.ts";
import { ForkMark } from "../sandbox/ForkMark.tsx";
import { type PastAlarm, splitShelved } from "../shared/alarms.ts";
import type { Desk } from "../shared/desk.ts";
import { useLoaded } from "../shared/loading.ts";
import { clockText } from "../shared/time.ts";
import { dateText, joined } from "../shared/wording.ts";
import { DebriefStrip, DrillMarks, useDebrief } from "../training/DebriefStrip.tsx";
import { Select, setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { addressOf } from "../ui/Views.tsx";
import { canReplay } from "./address.ts";
import { ExportDialog } from "./ExportDialog.tsx";
import { zoomBy } from "./gestures.ts";
import { IncidentsDialog } from "./IncidentsDialog.tsx";
import type { Player } from "./player.ts";
import { extentOf, listRecordings, type Recording } from "./recordings.ts";
import { openReplay, returnToLive } from "./session.ts";
import { markedAlarms, Timeline } from "./Timeline.tsx";
import { whole, type Zoom } from "./zoom.ts";
import "./replay.css";

const SPEEDS = [1, 2, 5, 10, 30, 60].map((speed) => [`${speed}`, `${speed}×`] as const);

interface Props {
  desk: Desk;
  player: Player;
}

function Tool(props: { name: Key; icon: ComponentProps<typeof Icon>["name"]; onClick(): unknown }) {
  const name = t(props.name);
  return (
    <button type="button" aria-label={name} title={name} onClick={props.onClick}>
      <Icon name={props.icon} />
    </button>
  );
}

function DayPicker({ desk, player }: Props) {
  const shown = player.recording.value;
  const listed = useLoaded(() => listRecordings(desk.feed.twin), [shown.id, shown.current]) ?? [];
  const others = listed.filter(({ id }) => id !== shown.id);
  const all = [shown, ...others].sort((a, b) => (b.run ?? 0) - (a.run ?? 0) || b.day - a.day);
  const severalRuns = new Set(all.flatMap(({ run }) => run ?? [])).size > 1;
  const text = ({ name, date, day, run, spans }: Recording) =>
    joined([
      name,
      dateText(date, { month: "short", day: "numeric" }),
      run && t("clock.day", { day: day + 1 }),
      extentOf(spans)
        .map((time) => clockText(time).slice(0, 5))
        .join("–"),
      run && severalRuns && t("replay.run", { run }),
    ]) ?? "";
  return (
    <Select
      label={t("replay.day")}
      options={all.map((each) => [`${each.id}`, text(each)])}
      value={`${shown.id}`}
      onChoose={(replay) => openReplay(desk, { replay })}
    />
  );
}

function Transport({ player, zoom }: { player: Player; zoom: Signal<Zoom> }) {
  const playing = player.playing.value;
  const toAlarm = (heading: 1 | -1) => {
    const { t: now = 0, alarms: shown = [] } = player.frame.peek() ?? {};
    const alarms = markedAlarms(player);
    // An alarm first shows in a frame at its time, or in the next.
    const coming = ({ t, alarm }: PastAlarm) =>
      t > now || (t === now && !shown.some(({ id }) => id === alarm));
    const from = player.alarm.peek()?.t ?? now;
    const next = heading > 0 ? alarms.find(coming) : alarms.findLast(({ t }) => t < from);
    if (next) void player.seek({ t: next.t, alarm: next.alarm });
  };
  return (
    <div class="transport">
      <Tool name="replay.previous_alarm" icon="previous" onClick={() => toAlarm(-1)} />
      <Tool name="replay.step_back" icon="back" onClick={() => player.step(-1)} />
      <Tool
        name={playing ? "replay.pause" : "replay.play"}
        icon={playing ? "pause" : "play"}
        onClick={() => player.play(!playing)}
      />
      <Tool name="replay.step_on" icon="forward" onClick={() => player.step(1)} />
      <Tool name="replay.next_alarm" icon="next" onClick={() => toAlarm(1)} />
      <Select
        label={t("replay.speed")}
        options={SPEEDS}
        value={`${player.speed.value}`}
        onChoose={(speed) => player.setSpeed(Number(speed))}
      />
      <Tool name="replay.zoom_out" icon="minus" onClick={() => zoomBy(player, zoom, 3)} />
      <Tool name="replay.zoom_in" icon="plus" onClick={() => zoomBy(player, zoom, 1 / 3)} />
    </div>
  );
}

function WhatIf({ player }: { player: Player }) {
  const { twin, run, day } = player.recording.value;
  if (!twin) return null;
  const query = { run: `${run}`, day: `${day}`, t: `${player.frame.value?.t}` };
  return (
    <a class="what-if" href={addressOf(twin, "/what-if", query)}>
      {t("replay.what_if")}
    </a>
  );
}

/** The line goes on meanwhile, so this also tells of its alarms. */
function ToLive({ desk }: { desk: Desk }) {
  const count = useComputed(() => {
    const { shown } = splitShelved(desk.feed.present.value?.alarms ?? []);
    return shown.filter((alarm) => !alarm.acknowledged).length;
  }).value;
  return (
    <button type="button" class="primary to-live" onClick={() => returnToLive(desk)}>
      {t("replay.to_live")}
      {count > 0 && (
        <span class="waiting" title={t("replay.live_alarms", { count })}>
          <Icon name="level2" /> {count}
        </span>
      )}
    </button>
  );
}

/** What was recorded may itself not have been the real line. */
function Origin({ player }: { player: Player }) {
  const text = useComputed(() => {
    const sandbox = player.frame.value?.sandbox;
    return sandbox && !sandbox.fork && !sandbox.drill && t("sandbox.title");
  }).value;
  return text ? <strong class="stamp origin">{text}</strong> : null;
}

function Status({ player }: { player: Player }) {
  const [from, until] = player.gap.value?.map(clockText) ?? [];
  const gap = from && until && t("replay.gap", { from, until });
  return (
    <p class="caution" role="status">
      {player.failed.value ? t("replay.stalled") : gap}
    </p>
  );
}

function Bar({ desk, player }: Props) {
  const zoom = useSignal(whole(player.extent.peek()));
  const asking = useSignal<"export" | "incidents" | null>(null);
  const close = () => setter(asking)(null);
  const debrief = useDebrief(player);
  return (
    <section class="replay-bar" aria-label={t("replay.title")}>
      <strong class="stamp">{t("replay.stamp")}</strong>
      <ForkMark feed={desk.feed} />
      <Origin player={player} />
      <DayPicker desk={desk} player={player} />
      <Transport player={player} zoom={zoom} />
      <Status player={player} />
      <WhatIf player={player} />
      <button type="button" onClick={() => setter(asking)("export")}>
        {t("replay.export")}
      </button>
      <button type="button" onClick={() => setter(asking)("incidents")}>
        {t("replay.incidents")}
      </button>
      <div class="to-now">
        <Timeline player={player} zoom={zoom}>
          {(place) => debrief && <DrillMarks {...place} actions={debrief.report.actions} />}
        </Timeline>
        <ToLive desk={desk} />
      </div>
      {debrief && <DebriefStrip player={player} debrief={debrief} />}
      {asking.value === "export" && (
        <ExportDialog desk={desk} player={player} zoom={zoom.peek()} onClose={close} />
      )}
      {asking.value === "incidents" && <IncidentsDialog desk={desk} onClose={close} />}
    </section>
  );
}

/** Marks a page that shows the past, and works the replay. */
export function ReplayBar({ desk }: { desk: Desk }) {
  const player = desk.feed.replay.value;
  return player && <Bar key={player} desk={desk} player={player} />;
}

export function ReplayButton({ desk }: { desk: Desk }) {
  if (desk.feed.replay.value || !canReplay()) return null;
  return (
    <button type="button" class="replay-open" onClick={() => openReplay(desk)}>
      <Icon name="undo" /> <span>{t("replay.title")}</span>
    </button>
  );
}
