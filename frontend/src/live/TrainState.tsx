/** A train's state in words, for the 3D scene's panel and the track diagram's. */

import { doorsText } from "../dispatch/installations.ts";
import { t, term } from "../i18n/index.ts";
import { observedFacts } from "../shadow/facts.ts";
import type { TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { crowdingOf, loadText } from "../shared/passengers.ts";
import { NETWORKS } from "../shared/radio.ts";
import { settingTexts, trainSettings } from "../shared/settings.ts";
import { clockText } from "../shared/time.ts";
import { airText, onOff, sightingText, toldText, workText } from "../shared/vehicle.ts";
import { durationText, joined, numberText, placeText, refusalText } from "../shared/wording.ts";
import { type Fact, unusual } from "../ui/fact.ts";
import { Icon } from "../ui/Icon.tsx";
import "./train-state.css";

/** Less than this is not worth a dispatcher's attention. */
const ON_TIME_S = 10;

function delayText({ trip, delay_s }: TrainView): string | null {
  if (!trip) return null;
  if (Math.abs(delay_s) < ON_TIME_S) return t("train.on_time");
  return t(delay_s > 0 ? "train.late" : "train.early", { time: durationText(delay_s) });
}

function cellsText({ cells }: TrainView): string | null {
  if (!cells.length) return null;
  return NETWORKS.map((network, i) => cells[i] ?? t("train.detached", { network })).join(" · ");
}

function alsoText(train: TrainView): string | null {
  const powered = train.activity !== "asleep" && train.wake_stage !== "power_on";
  return joined([
    ...settingTexts(trainSettings(train)),
    train.traction_cut && train.doors === "closed" && t("state.traction_cut"),
    train.clearing && !train.clear_ordered && t("state.planned_clearing"),
    !train.collector && powered && t("state.collector_lifted"),
    train.special && t("setting.weather.special"),
    train.in_weather_zone && t("setting.weather.zone"),
    train.jogs > 0 && t("state.jogs", { count: train.jogs }),
  ]);
}

export function trainFacts(line: Line, train: TrainView): Fact[] {
  const place = (id: string | null) => id && placeText(line, id);
  const { authority_m, next_stop_t, departs_t, mode } = train;
  const trip = train.trip ?? (train.destination && t("train.empty_run"));
  const modes = joined([term("mode", mode), train.next_mode], " → ");
  const awake = train.activity !== "asleep";
  const more = unusual(
    ...observedFacts(train),
    ["track.skips", joined(train.skips.map(place), ", "), "caution"],
    [
      "track.failed",
      joined(
        train.failed.map((part) => term("part", part)),
        ", ",
      ),
      "error",
    ],
    ["state.also", alsoText(train), "caution"],
    ["cab.perception", sightingText(train)],
    ["argument.state", workText(train)],
    ["part.lights", awake && onOff(train.lights)],
    ["part.air_conditioning", awake && airText(train), train.air_off_cars.length > 0 && "caution"],
    ["state.load", awake && loadText(train), crowdingOf(train.load) === "full" && "caution"],
    ["state.cab", awake && t("state.cab_number", { cab: train.cab })],
    ["state.passengers_told", toldText(line, train)],
  );
  return [
    [
      "train.state",
      joined([
        term("activity", train.activity),
        train.wake_stage && term("wake_stage", train.wake_stage),
        place(train.platform),
      ]),
    ],
    ["train.doors", <span data-doors={train.doors}>{doorsText(train)}</span>],
    ["train.authority", authority_m === null ? null : `${numberText(Math.max(0, authority_m))} m`],
    ["train.next_stop", place(train.next_stop)],
    departs_t === null
      ? ["train.due", next_stop_t === null ? null : clockText(next_stop_t)]
      : ["track.departs", clockText(departs_t)],
    ["train.destination", joined([place(train.destination), train.turns && t("track.turns")])],
    ["train.trip", joined([trip, train.off_plan && t("track.off_plan")])],
    ["train.delay", delayText(train)],
    ["train.cells", cellsText(train)],
    ["track.area", joined([train.area, train.next_area], " → ")],
    [
      "train.mode",
      joined([modes, train.handle !== null && t("track.driven")]),
      mode !== "FAM" && mode !== "SLEEP" && "caution",
    ],
    ...more,
  ];
}

/** What is wrong with it, and what it waits for. */
export function TrainNotes({ line, train }: { line: Line; train: TrainView }) {
  const { brake, release, waiting, located, reporting, evacuation, requests } = train;
  return (
    <>
      {brake && (
        <p class="note error">
          <Icon name="level1" /> {t("train.brake_cause", { cause: term("brake", brake) })}
          {release && <span class="muted">{term("release", release)}</span>}
        </p>
      )}
      {evacuation && <p class="note error">{term("evacuation", evacuation)}</p>}
      {requests && <p class="note caution">{t("state.requests", { mode: requests })}</p>}
      {train.activity !== "asleep" && !(located && reporting) && (
        <p class="note caution">{t(located ? "track.unreported" : "track.unlocated")}</p>
      )}
      {waiting && waiting.blocker !== "emergency_brake" && (
        <p class="note caution">{t("train.waiting", { reason: refusalText(line, waiting) })}</p>
      )}
    </>
  );
}
