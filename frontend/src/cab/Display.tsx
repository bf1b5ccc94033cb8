import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { PairPanel } from "../coupling/PairPanel.tsx";
import { type Key, t, term } from "../i18n/index.ts";
import { followingLimits } from "../shared/coupling.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { kmh, numberText, placeText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import type { Fact } from "../ui/fact.ts";
import { Icon } from "../ui/Icon.tsx";
import { Dial } from "./Dial.tsx";
import { effortText, lampsOf } from "./status.ts";
import "./display.css";

/** The target bar is logarithmic, so that the last metres show. */
const TARGET_TICKS_M = [0, 10, 50, 200, 1000];
const targetShare = (m: number) => `${100 * Math.min(1, Math.log1p(m / 10) / Math.log1p(100))}%`;

function TargetBar({ target_m }: TrainView) {
  return (
    <div class="target-bar" aria-hidden="true">
      <div style={{ height: targetShare(Math.max(0, target_m ?? 0)) }} />
      {TARGET_TICKS_M.map((m) => (
        <span key={m} style={{ bottom: targetShare(m) }}>
          {m} m
        </span>
      ))}
    </div>
  );
}

function Readings({ train }: { train: TrainView }) {
  const speed = (mps: number | null) => (mps === null ? "–" : `${kmh(mps)} km/h`);
  const length = (m: number | null) => (m === null ? "–" : `${numberText(Math.max(0, m))} m`);
  const readings: [name: Key, value: string, mark?: string][] = [
    ["cab.permitted", speed(train.ato_mps), "permitted-mark"],
    ["cab.brake_speed", speed(train.permitted_mps), "brake-mark"],
    ["cab.target_speed", speed(train.target_mps), "target"],
    ["cab.target_distance", length(train.target_m)],
    ["train.authority", length(train.authority_m)],
    ["cab.effort", effortText(train)],
  ];
  const { relative_mps, absolute_mps } = followingLimits(train);
  if (relative_mps !== null) {
    readings.push(
      ["pair.relative", speed(relative_mps), "relative-mark"],
      ["pair.absolute", speed(absolute_mps), "absolute-mark"],
    );
  }
  return (
    <dl class="readings">
      {readings.map(([name, value, mark]) => (
        <div key={name}>
          <dt class={`muted ${mark ?? ""}`}>{t(name)}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

function Journey({ line, train }: { line: Line; train: TrainView }) {
  const { next_stop, next_stop_t, destination, trip } = train;
  const due = next_stop_t === null ? "" : ` ${clockText(next_stop_t)}`;
  const parts: Fact[] = [
    ["train.trip", trip ?? (destination && t("train.empty_run"))],
    ["train.next_stop", next_stop && placeText(line, next_stop) + due],
    ["train.destination", destination && placeText(line, destination)],
  ];
  return <Facts facts={parts} layout="journey" />;
}

interface Props {
  line: Line;
  frame: Frame;
  train: TrainView;
  top_kmh: number;
  children: ComponentChildren;
}

/** The driver's display (CJJ 8.2.2, SMTC 8.6). */
export function Display({ line, frame, train, top_kmh, children }: Props) {
  const brightness = useSignal(100); // SMTC 8.6.4
  const { mode, next_mode } = train;
  return (
    <section
      class="panel display"
      aria-label={t("cab.display")}
      style={brightness.value < 100 ? { filter: `brightness(${brightness.value}%)` } : {}}
    >
      <header>
        <h2>{t("train.title", { id: train.id })}</h2>
        <p class={`mode mode-${mode}`}>
          {term("mode", mode)} {next_mode && `→ ${next_mode}`}
        </p>
        <Journey line={line} train={train} />
        <label class="brightness muted">
          {t("cab.brightness")}
          <input
            type="range"
            min={50}
            step={10}
            value={brightness.value}
            onInput={(event) => {
              brightness.value = event.currentTarget.valueAsNumber;
            }}
          />
        </label>
      </header>
      <div class="instruments">
        <TargetBar {...train} />
        <Dial train={train} top_kmh={top_kmh} />
        <Readings train={train} />
      </div>
      <PairPanel line={line} frame={frame} train={train} />
      <dl class="lamps">
        {lampsOf(line, frame, train).map(([name, text, look]) => (
          <div key={name} class={`lamp-${look}`}>
            <dt>{t(name)}</dt>
            <dd title={text}>
              {look === "error" && <Icon name="level1" />}
              {look === "caution" && <Icon name="level2" />}
              {text}
            </dd>
          </div>
        ))}
      </dl>
      {children}
    </section>
  );
}
