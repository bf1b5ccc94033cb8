import { useSignalEffect } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { PastAlarm } from "../shared/alarms.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import { fleetOf } from "../shared/line.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { useParameter } from "../ui/address.ts";
import { useRecords } from "../ui/records.ts";
import type { ScreenProps } from "../ui/Screen.tsx";
import { play } from "../ui/sound.ts";
import { Controls } from "./Controls.tsx";
import { Display } from "./Display.tsx";
import { Driver } from "./driver.ts";
import { Messages } from "./Messages.tsx";
import { type Braking, Recorder } from "./recorder.ts";
import { SpeedPlot } from "./SpeedPlot.tsx";
import { isOverspeeding } from "./status.ts";
import { TrainPicker } from "./TrainPicker.tsx";
import "./cab.css";

const WARNING_REPEAT_MS = 1000;

/** The train in the address. It follows the desk's selection, unless this window is driving. */
function useChosenTrain(desk: Desk, driver: Driver) {
  const chosen = useParameter("train");
  const atFirst = useMemo(() => chosen.value && desk.selection.peek(), []);
  useSignalEffect(() => {
    const subject = desk.selection.value;
    if (subject === atFirst || subject?.kind !== "train" || driver.train.peek()) return;
    chosen.value = subject.id;
  });
  return chosen;
}

/** From the frames, or from the history if this page missed it. */
function useLastBraking(desk: Desk, recorder: Recorder, train: string): Braking | null {
  const query = { code: "emergency_brake", subject: train, limit: 20 };
  const { rows } = useRecords<PastAlarm>(desk.feed.twin, "alarms", query);
  const past = rows?.find(({ subject }) => subject === train);
  const seen = recorder.lastBraking(train);
  if (!past || (seen && (seen.day - past.day || seen.t - past.t) >= 0)) return seen;
  return { cause: String(past.params.cause), day: past.day, t: past.t };
}

function useOverspeedWarning(sounding: boolean): void {
  useEffect(() => {
    if (!sounding) return;
    play("overspeed");
    const timer = setInterval(() => play("overspeed"), WARNING_REPEAT_MS);
    return () => clearInterval(timer);
  }, [sounding]);
}

interface Props extends ScreenProps {
  frame: Frame;
  train: TrainView;
  recorder: Recorder;
  driver: Driver;
}

function Cab({ desk, line, frame, train, recorder, driver }: Props) {
  const last = useLastBraking(desk, recorder, train.id);
  const running = desk.feed.live.value && !frame.clock.paused;
  useOverspeedWarning(running && !train.brake && isOverspeeding(train));
  const fastest_kmh = fleetOf(line).get(train.id)?.max_speed_kmh ?? 0;
  const top_kmh = 20 * Math.floor(fastest_kmh / 20 + 1);
  return (
    <>
      <div class="column">
        <Display line={line} frame={frame} train={train} top_kmh={top_kmh}>
          <Messages line={line} train={train} last={last} today={frame.day} />
        </Display>
        <SpeedPlot train={train} samples={recorder.samples(train.id)} top_kmh={top_kmh} />
      </div>
      <aside class="column">
        <Controls desk={desk} line={line} train={train} driver={driver} />
        <AlarmList
          line={line}
          alarms={frame.alarms.filter(({ subject }) => subject === train.id)}
        />
      </aside>
    </>
  );
}

export function CabView({ desk, line }: ScreenProps) {
  const recorder = useMemo(() => new Recorder(), []);
  const driver = useMemo(() => new Driver((command) => desk.send(command)), []);
  const chosen = useChosenTrain(desk, driver);
  useEffect(() => {
    addEventListener("pagehide", () => driver.abandon());
    return desk.feed.frame.subscribe((frame) => {
      if (!frame) return;
      recorder.take(frame);
      if (desk.feed.replay.peek()) driver.handBack();
      driver.follow(frame.trains);
      if (frame.trains.some(({ id }) => id === chosen.value)) return;
      const moving = frame.trains.find(({ trip, speed_mps }) => trip && speed_mps > 0);
      chosen.value = (moving ?? frame.trains[0])?.id ?? "";
    });
  }, []);
  const frame = desk.feed.frame.value;
  const train = frame?.trains.find(({ id }) => id === chosen.value);
  if (!frame || !train) return <p class="blank muted">{t("app.loading")}</p>;
  const choose = (id: string) => {
    driver.handBack();
    chosen.value = id;
    desk.selection.value = { kind: "train", id };
  };
  return (
    <main class="cab">
      <TrainPicker trains={frame.trains} chosen={train.id} onChoose={choose} />
      <Cab {...{ desk, line, frame, train, recorder, driver }} />
    </main>
  );
}
