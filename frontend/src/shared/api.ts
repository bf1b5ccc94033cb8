/** The REST API, as the signed-in browser calls it. */

import type { Trip } from "../timetable/trip.ts";
import { readCookie } from "./cookies.ts";
import type { Refusal } from "./frame.ts";

export interface Me {
  name: string;
  role: string;
  commands: string[];
  can_plan: boolean;
  can_measure: boolean;
}

export type FaultKind =
  | "radio.failure"
  | "radio.outage"
  | "radio.train_failure"
  | "radio.interference"
  | "radio.crowd"
  | "radio.lose_isolation"
  | "radio.message_fault";

/** Each kind has some of these arguments: twin/commands.py. */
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

export type Command =
  | { kind: "platform.hold" | "platform.release"; platform: string }
  | { kind: "train.emergency_brake" | "train.release_brake"; train: string }
  | { kind: "train.running_level"; train: string; percent: number }
  | { kind: "clock.pause" | "clock.resume" }
  | { kind: "clock.speed"; speed: number }
  | { kind: "clock.jump"; t: number }
  | { kind: "trip.add"; trip: Trip }
  | { kind: "trip.cancel"; trip: string }
  | Fault
  | { kind: "radio.restore"; fault?: number };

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
}

type ProblemBody = Partial<Refusal> & { detail?: unknown; problems?: Problem[]; by?: string };

/** An answer other than 2xx, with its problem+json body. */
export class ApiError extends Error {
  readonly status: number;
  readonly refusal: Refusal | null;
  readonly problems: Problem[];
  /** Who was first to change what the request wanted to change. */
  readonly by: string | undefined;

  constructor(status: number, problem: ProblemBody) {
    super(typeof problem.detail === "string" ? problem.detail : `HTTP ${status}`);
    this.status = status;
    this.by = problem.by;
    this.problems = problem.problems ?? [];
    this.refusal = problem.blocker
      ? { blocker: problem.blocker, subject: problem.subject ?? "" }
      : null;
  }
}

const TIMEOUT_MS = 20_000;
const UPLOAD_TIMEOUT_MS = 300_000;

/** Sends the browser to the sign-in page when the session has ended. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(`/api/v1/${path}`, {
    cache: "no-cache",
    signal: AbortSignal.timeout(TIMEOUT_MS),
    ...init,
  });
  if (response.ok) return response;
  if (response.status === 401) {
    location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
  }
  throw new ApiError(response.status, await response.json().catch(() => ({})));
}

export function csrfToken(): string {
  return readCookie("csrftoken") ?? "";
}

export async function get<T>(path: string): Promise<T> {
  return (await request(path)).json();
}

/** Sends JSON with a key that makes it harmless to arrive twice. */
export function send(method: string, path: string, body?: unknown): Promise<Response> {
  // Not randomUUID(), which a page served over plain HTTP on a local network does not have.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  return request(path, {
    method,
    headers: {
      "Content-Type": "application/json",
      "X-CSRFToken": csrfToken(),
      "Idempotency-Key": key,
    },
    body: JSON.stringify(body),
  });
}

export function postForm(path: string, body: FormData): Promise<Response> {
  const headers = { "X-CSRFToken": csrfToken() };
  const signal = AbortSignal.timeout(UPLOAD_TIMEOUT_MS);
  return request(path, { method: "POST", headers, body, signal });
}

export function postCommand(twin: string, command: Command): Promise<Response> {
  return send("POST", `twins/${encodeURIComponent(twin)}/commands`, command);
}
