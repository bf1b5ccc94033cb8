/** What the cab display says of a train, in the reader's words (CJJ 8.2.2, SMTC 8.6.2). */

import { doorsText, platformDoorText } from "../dispatch/installations.ts";
import { type Key, t, term } from "../i18n/index.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import { NETWORKS } from "../shared/radio.ts";
import { sightingText, workText } from "../shared/vehicle.ts";
import { durationText, holdText, numberText, placeText } from "../shared/wording.ts";

const STOP_WINDOW_M = 0.4; // DOOR_WINDOW_M in twin/kernel/driving.py
/** Nearer than this, the distance to the stop mark is given to the centimetre. */
const DOCKING_M = 10;
/** ATO itself may run this much over its curve. */
const WARNING_MARGIN_MPS = 2 / 3.6;
const COASTING_EFFORT = 0.02;

/** `idle` has nothing to say, and `on` is normal but worth a glance. */
export type Look = "idle" | "plain" | "on" | "caution" | "error";
export type Lamp = [name: Key, text: string, look: Look];
type Reading = [text: string, look: Look];

const NOTHING: Reading = ["–", "idle"];

/** Where the two curves lie close together, the warning comes half-way between them. */
export function isOverspeeding({ speed_mps, ato_mps, permitted_mps }: TrainView): boolean {
  const brake_mps = permitted_mps ?? Infinity;
  const curve_mps = Math.min(ato_mps ?? Infinity, brake_mps);
  const warning_mps = Math.min(curve_mps + WARNING_MARGIN_MPS, (curve_mps + brake_mps) / 2);
  return Math.abs(speed_mps) > Math.max(warning_mps, WARNING_MARGIN_MPS);
}

export function effortText({ brake, effort, speed_mps }: TrainView): string {
  if (brake) return t("train.braked");
  if (speed_mps === 0 && effort <= 0) return t("cab.holding");
  return handleText(Math.abs(effort) < COASTING_EFFORT ? 0 : effort);
}

export function handleText(handle: number): string {
  const percent = Math.round(Math.abs(handle) * 100);
  return handle === 0
    ? t("cab.coasting")
    : t(handle > 0 ? "cab.traction" : "cab.braking", { percent });
}

/** SMTC 9.3 */
function controlLevel({ mode }: TrainView): Reading {
  if (mode === "SLEEP") return NOTHING;
  if (mode === "EUM") return [t("cab.level_none"), "error"];
  const degraded = mode === "RM" || mode === "RRM";
  return degraded ? [t("cab.level_interlocking"), "caution"] : [t("cab.level_cbtc"), "plain"];
}

function stopWindow({ stop_m, speed_mps, activity }: TrainView): Reading {
  if (stop_m === null) return NOTHING;
  const off_m = Math.abs(stop_m);
  const m = numberText(off_m, off_m < DOCKING_M ? 2 : 0);
  if (off_m <= STOP_WINDOW_M) return [t("cab.in_window", { m }), "on"];
  if (activity === "jogging") return [t("cab.jogging", { m }), "caution"];
  if (stop_m < 0) return [t("cab.past_mark", { m }), "caution"];
  return [t("cab.before_mark", { m }), speed_mps === 0 && off_m < DOCKING_M ? "caution" : "plain"];
}

function departure(frame: Frame, { platform, departs_t }: TrainView): Reading {
  if (platform && frame.held.includes(platform))
    return [holdText(platformOf(frame, platform).hold), "caution"];
  if (departs_t === null) return NOTHING;
  const left_s = departs_t - frame.t;
  return left_s > 0
    ? [t("cab.departs_in", { time: durationText(left_s) }), "plain"]
    : [t("cab.due_out"), "on"];
}

/** A cell may serve the train and yet carry nothing, as when its gateway has failed. */
function radio({ alarms }: Frame, { id, cells, mode }: TrainView): Reading {
  if (mode === "SLEEP" || cells.length === 0) return NOTHING;
  const silent = (network: string) =>
    alarms.some(
      ({ code, subject, params }) =>
        subject === id &&
        (code === "radio_lost" || (code === "redundancy_lost" && params.network === network)),
    );
  const heard = NETWORKS.filter((network, i) => cells[i] && !silent(network));
  if (heard.length === NETWORKS.length) return [t("net.both"), "plain"];
  return heard[0]
    ? [t("cab.one_network", { id: heard[0] }), "caution"]
    : [t("net.no_link"), "error"];
}

function position({ mode, located, reporting, area, next_area }: TrainView): Reading {
  if (mode === "SLEEP") return NOTHING;
  if (!located) return [t("alarm.position_lost"), "error"];
  if (!reporting) return [t("cab.not_reporting"), "caution"];
  return [[area, next_area].filter(Boolean).join(" → ") || t("cab.located"), "plain"];
}

/** The state of sleep or wake-up, and how the last try ended. */
function wakefulness({ alarms }: Frame, { id, activity, wake_stage }: TrainView): Reading {
  if (wake_stage) return [term("wake_stage", wake_stage), wake_stage === "failed" ? "error" : "on"];
  if (alarms.some(({ code, subject }) => code === "sleep_failed" && subject === id)) {
    return [t("alarm.sleep_failed"), "error"];
  }
  const resting = activity === "asleep" || activity === "waking";
  return [resting ? term("activity", activity) : t("cab.awake"), "plain"];
}

/** SMTC 10.15 */
function sleepArea(line: Line, { berth }: TrainView): Reading {
  const kind = line.berths.find(({ id }) => id === berth)?.kind;
  const may = kind === "stabling" || kind === "siding" || kind === "turnback";
  return berth && may ? [berth, "plain"] : NOTHING;
}

/** SMTC 8.8.4 */
function perception(train: TrainView): Reading {
  if (train.mode === "SLEEP") return NOTHING;
  if (train.failed.includes("perception")) return [t("shed_door.failed"), "error"];
  if (train.perception_bypassed) return [t("cab.bypassed"), "caution"];
  const danger = train.sighted === "object" || train.sighted === "person";
  return [sightingText(train) ?? t("cab.watching_ahead"), danger ? "error" : "plain"];
}

/** SMTC 8.10.3: a train enters the mode, and leaves it, at a standstill. */
function environment({ weather }: Frame, { mode, special, in_weather_zone }: TrainView): Reading {
  if (mode === "SLEEP") return NOTHING;
  if (special) return [t("cab.special"), "caution"];
  if (weather.special) return [t("cab.special_due"), "caution"];
  return in_weather_zone ? [t("setting.weather.zone"), "caution"] : NOTHING;
}

function platformDoors(frame: Frame, { platform }: TrainView): Reading {
  if (!platform) return NOTHING;
  const [text, look] = platformDoorText(frame, platform);
  return [text, look || (platformOf(frame, platform).doors === "closed" ? "plain" : "on")];
}

function turnback({ activity, turns, next_stop, destination }: TrainView): Reading {
  if (activity === "changing_ends") return [term("activity", activity), "on"];
  return turns
    ? [t("cab.turns"), !next_stop || next_stop === destination ? "on" : "plain"]
    : NOTHING;
}

export function lampsOf(line: Line, frame: Frame, train: TrainView): Lamp[] {
  const { doors, skips, failed, requests } = train;
  const work = workText(train);
  const doorState: Reading = [doorsText(train), doors === "closed" ? "plain" : "on"];
  const skipped = skips.map((station) => placeText(line, station)).join(", ");
  const faults = failed.map((part) => term("part", part)).join(", ");
  const when = (shown: unknown, ...reading: Reading) => (shown ? reading : NOTHING);
  return [
    ["cab.control_level", ...controlLevel(train)],
    ["cab.radio", ...radio(frame, train)],
    ["cab.position", ...position(train)],
    ["cab.perception", ...perception(train)],
    ["cab.environment", ...environment(frame, train)],
    ["cab.request", ...when(requests, t("cab.requested", { mode: requests ?? "" }), "caution")],
    ["cab.wakefulness", ...wakefulness(frame, train)],
    ["cab.sleep_area", ...sleepArea(line, train)],
    ["argument.state", ...when(work, work ?? "", "plain")],
    ["cab.fam_lamp", ...when(train.fam_lamp, t("cab.lit"), "on")],
    ["cab.stop_window", ...stopWindow(train)],
    ["cab.door_permission", ...when(train.door_permitted, t("cab.doors_permitted"), "on")],
    ["train.doors", ...doorState],
    ["cab.platform_doors", ...platformDoors(frame, train)],
    ["cab.departure", ...departure(frame, train)],
    ["cab.skip", ...when(skipped, skipped, "caution")],
    ["cab.turnback", ...turnback(train)],
    ["cab.faults", ...when(faults, faults, "error")],
  ];
}
