/** The REST API, as a signed-in browser or a link's guest calls it. */

import type { Trip } from "../timetable/trip.ts";
import { readCookie } from "./cookies.ts";
import type { Refusal, Trouble } from "./frame.ts";

export interface Me {
  name: string;
  role: string;
  commands: string[];
  can_plan: boolean;
  can_measure: boolean;
  can_share: boolean;
}

export type FaultKind =
  | "radio.failure"
  | "radio.outage"
  | "radio.train_failure"
  | "radio.interference"
  | "radio.crowd"
  | "radio.lose_isolation"
  | "radio.message_fault";

/** Each kind has some of these arguments: twin/commands/radio.py. */
export interface Fault {
  kind: FaultKind;
  seconds?: number | null;
  element?: string;
  network?: string | null;
  train?: string | null;
  cell?: string;
  station?: string;
  fault?: string;
  dbm?: number;
  load?: number;
  share?: number;
}

/** twin/commands/signalling.py */
type Signalling =
  | { kind: "route.set"; route: string; shunting?: boolean }
  | { kind: `route.${"call_on" | "cancel" | "release"}`; route: string }
  | { kind: `signal.${"close" | "reopen" | "block" | "unblock"}`; signal: string }
  | { kind: `routing.${"manual" | "automatic"}`; signal?: string; area?: string }
  | { kind: `switch.${"move" | "move_locally"}`; switch: string; position: string }
  | { kind: `switch.${"lock" | "unlock" | "block" | "unblock"}`; switch: string }
  | { kind: "switch.authorise"; switch: string; granted?: boolean }
  | { kind: "switch.control"; switch: string; mode: string }
  | { kind: `section.${"block" | "unblock" | "reset"}` | "speed_limit.cancel"; section: string }
  | { kind: "speed_limit.set"; section: string; kmh: number }
  | { kind: `platform.${"emergency_stop" | "reset_stop"}`; platform: string }
  | { kind: "control.transfer"; area: string; to: string };

/** twin/commands/traffic.py */
type Traffic =
  | { kind: `platform.${"hold" | "release" | "skip" | "unskip" | "depart"}`; platform: string }
  | { kind: "line.release_holds" }
  | { kind: "platform.dwell"; platform: string; seconds?: number | null }
  | { kind: "platform.running_level"; platform: string; percent: number }
  | { kind: "train.running_level"; train: string; percent: number }
  | { kind: "train.skip"; train: string; station: string }
  | { kind: "train.unskip" | "train.automatic"; train: string }
  | { kind: "train.destination"; train: string; place?: string | null }
  | { kind: "train.trip"; train: string; trip: string }
  | { kind: "regulation.set"; by: string; headway_s?: number }
  | { kind: "regulation.limit"; trains: number }
  | { kind: "service.short_turns"; section: string; stations?: string[] }
  | { kind: "service.single_track" | "service.restore"; section: string };

/** twin/commands/day.py and doors.py */
type Day =
  | { kind: "power.switch"; on: boolean; supply?: string }
  | { kind: "power.morning" | "clearing.set"; automatic: boolean }
  | { kind: "train.wake" | "train.sleep"; train: string; locally?: boolean }
  | { kind: "train.work_state"; train: string; state?: string | null }
  | { kind: "train.cleaning"; train: string; minutes: number }
  | { kind: "train.wash"; train: string }
  | { kind: "train.shunt"; train: string; place: string }
  | { kind: "inspection.set"; on: boolean; train?: string | null }
  | { kind: "shed.door"; shed: string; open: boolean }
  | { kind: "shed.stop_wash"; shed: string }
  | { kind: "platform.doors"; platform: string; open: boolean }
  | { kind: "train.doors"; train: string; open: boolean }
  | { kind: "platform.confirm_clear"; platform: string };

/** twin/commands/emergency.py, linked.py and incidents.py */
type Emergency =
  | { kind: "zone.lift"; zone: number }
  | { kind: "line.emergency_brake" }
  | { kind: "train.reset"; train: string; part: string }
  | { kind: "train.device"; train: string; device: string; on?: boolean | null }
  | { kind: "train.evacuate"; train: string }
  | { kind: "passengers.announce"; text: string; train?: string; station?: string; seconds: number }
  | { kind: "camera.train"; train: string; car?: number | null }
  | { kind: "camera.section"; section: string }
  | { kind: "camera.close"; camera?: number }
  | { kind: "intercom.call"; train: string; car: number; text?: string | null }
  | { kind: "intercom.answer"; call: number; text?: string | null }
  | { kind: "intercom.end"; call: number }
  | { kind: "fault.stopping"; train: string; error_m: number; failed_jogs: number }
  | { kind: "weather.set"; sky: string; wind_mps: number };

/** twin/commands/coupling.py */
type Formation =
  | { kind: "train.couple"; train: string; leader: string; how: string; platform?: string }
  | { kind: "train.uncouple"; train: string; place?: string | null }
  | { kind: "train.rescue"; train: string; casualty: string };

/** The commands that put something in force with `on`, and end it without. */
export type Switchable =
  | { kind: `train.${"maintenance" | "clear" | "bypass_perception" | "fire_order"}`; train: string }
  | { kind: "train.isolate_door"; train: string; side: string; door: number }
  | { kind: "platform.isolate_door"; platform: string; door: number }
  | { kind: "platform.bypass"; platform: string; what: string }
  | { kind: "platform.clear"; platform: string }
  | { kind: "shed.bypass"; shed: string }
  | { kind: "staff.switch" | "staff.bypass" | "weather.zone"; sector: string }
  | { kind: "weather.special" };

export type Command =
  | Signalling
  | Traffic
  | { kind: "train.emergency_brake" | "train.release_brake"; train: string }
  | { kind: "train.mode"; train: string; mode: string }
  | { kind: "train.drive"; train: string; handle?: number | null }
  | Formation
  | Day
  | Emergency
  | (Switchable & { on: boolean })
  | Trouble
  | { kind: "fault.wear"; asset: string; hours: number }
  | { kind: "fault.rates"; scale: number; mtbf_h?: object; minutes?: number | null }
  | { kind: "asset.software"; asset: string; version: string }
  | { kind: "asset.repair"; asset: string }
  | { kind: "alarm.acknowledge"; alarm?: number }
  | { kind: "alarm.shelve"; alarm: number; minutes: number }
  | { kind: "alarm.unshelve"; alarm: number }
  | { kind: "clock.pause" | "clock.resume" }
  | { kind: "clock.speed"; speed: number }
  | { kind: "clock.jump"; t: number }
  | { kind: "trip.add"; trip: Trip }
  | { kind: "trip.cancel"; trip: string }
  | { kind: "demand.set"; demand: number | object | null }
  | Fault
  | { kind: "radio.restore" | "fault.clear"; fault?: number };

/** twin/errors.py */
export interface Problem {
  place: string;
  cause: string;
  sheet?: string | null;
  row?: number | null;
  column?: string | null;
  suggestion?: string | null;
  code?: string | null;
  params?: Record<string, string | number>;
  cause_zh?: string | null;
}

/** The answer to the first step of a safety-related command. */
export interface Challenge {
  confirmation: string;
  expires_s: number;
}

type ProblemBody = Partial<Refusal & Challenge> & {
  detail?: unknown;
  problems?: Problem[];
  by?: string;
  result?: string;
};

/** An answer other than 2xx, with its problem+json body. */
export class ApiError extends Error {
  readonly status: number;
  readonly refusal: Refusal | null;
  readonly problems: Problem[];
  /** Who was first to change what the request wanted to change. */
  readonly by: string | undefined;
  /** What the log says of the command. */
  readonly result: string | undefined;
  readonly challenge: Challenge | null;

  constructor(status: number, problem: ProblemBody) {
    super(typeof problem.detail === "string" ? problem.detail : `HTTP ${status}`);
    this.status = status;
    this.by = problem.by;
    this.result = problem.result;
    const { confirmation, expires_s = 0 } = problem;
    this.challenge = status === 428 && confirmation ? { confirmation, expires_s } : null;
    this.problems = problem.problems ?? [];
    this.refusal = problem.blocker
      ? { blocker: problem.blocker, subject: problem.subject ?? "", train: problem.train }
      : null;
  }
}

/** A safety-related command whose second step was not taken in time, or was called off. */
export class Unconfirmed extends Error {
  readonly lapsed: boolean;

  constructor(lapsed: boolean) {
    super("The command was not confirmed.");
    this.lapsed = lapsed;
  }
}

/** A command was given during a replay, and so not sent. */
export class NotLive extends Error {}

/** A command was over the user's rate, and so not stored. */
export class TooFast extends Error {}

export function signInAddress(): string {
  return `/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`;
}

const TIMEOUT_MS = 20_000;
const UPLOAD_TIMEOUT_MS = 300_000;

let linkSecret: string | null = null;

/** From now on the page has the rights of this link, and none of any session. */
export function actAsGuest(secret: string): void {
  linkSecret = secret;
}

export function linkHasEnded(error: unknown): boolean {
  return linkSecret !== null && error instanceof ApiError && error.status === 401;
}

/** A link's secret goes as a subprotocol, since addresses end up in logs. */
export function openSocket(path: string): WebSocket {
  const address = `${location.origin.replace(/^http/, "ws")}/ws/${path}`;
  return new WebSocket(address, linkSecret === null ? [] : ["beamtwin.link", linkSecret]);
}

/** Sends the browser to the sign-in page when the session has ended. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  if (linkSecret !== null) headers.set("Authorization", `Bearer ${linkSecret}`);
  const response = await fetch(`/api/v1/${path}`, {
    cache: "no-cache",
    signal: AbortSignal.timeout(TIMEOUT_MS),
    ...init,
    headers,
  });
  if (response.ok) return response;
  if (response.status === 401 && linkSecret === null) location.assign(signInAddress());
  throw new ApiError(response.status, await response.json().catch(() => ({})));
}

export function csrfToken(): string {
  return readCookie("csrftoken") ?? "";
}

export async function get<T>(path: string): Promise<T> {
  return (await request(path)).json();
}

interface SendOptions {
  headers?: Record<string, string>;
  keepalive?: boolean;
  timeoutMs?: number;
}

/** Sends JSON with a key that makes it harmless to arrive twice. */
export function send(
  method: string,
  path: string,
  body?: unknown,
  { headers, keepalive, timeoutMs = TIMEOUT_MS }: SendOptions = {},
): Promise<Response> {
  // Not randomUUID(), which a page served over plain HTTP on a local network does not have.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  return request(path, {
    method,
    headers: {
      "Content-Type": "application/json",
      "X-CSRFToken": csrfToken(),
      "Idempotency-Key": key,
      ...headers,
    },
    body: JSON.stringify(body),
    keepalive,
    signal: AbortSignal.timeout(timeoutMs),
  });
}

export function postForm(path: string, body: FormData): Promise<Response> {
  const headers = { "X-CSRFToken": csrfToken() };
  const signal = AbortSignal.timeout(UPLOAD_TIMEOUT_MS);
  return request(path, { method: "POST", headers, body, signal });
}

export function postCommand(
  twin: string,
  command: Command,
  confirmation?: string,
): Promise<Response> {
  const path = `twins/${encodeURIComponent(twin)}/commands`;
  return send("POST", path, command, {
    headers: confirmation ? { Confirmation: confirmation } : {},
    keepalive: command.kind === "train.drive", // a page hands its train back as it closes
  });
}
