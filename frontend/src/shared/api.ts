/** The REST API, as the signed-in browser calls it. */

import { readCookie } from "./cookies.ts";
import type { Refusal } from "./frame.ts";

export interface Me {
  name: string;
  role: string;
  commands: string[];
}

export type Command =
  | { kind: "platform.hold" | "platform.release"; platform: string }
  | { kind: "train.emergency_brake" | "train.release_brake"; train: string }
  | { kind: "train.running_level"; train: string; percent: number }
  | { kind: "clock.pause" | "clock.resume" }
  | { kind: "clock.speed"; speed: number }
  | { kind: "clock.jump"; t: number };

/** An answer other than 2xx, with its problem+json body. */
export class ApiError extends Error {
  readonly status: number;
  readonly refusal: Refusal | null;

  constructor(status: number, problem: Partial<Refusal> & { detail?: unknown }) {
    super(typeof problem.detail === "string" ? problem.detail : `HTTP ${status}`);
    this.status = status;
    this.refusal = problem.blocker
      ? { blocker: problem.blocker, subject: problem.subject ?? "" }
      : null;
  }
}

const TIMEOUT_MS = 20_000;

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

export async function postCommand(twin: string, command: Command): Promise<Response> {
  // Not randomUUID(), which a page served over plain HTTP on a local network does not have.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  return request(`twins/${encodeURIComponent(twin)}/commands`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      "X-CSRFToken": csrfToken(),
      "Idempotency-Key": key,
    },
    body: JSON.stringify(command),
  });
}
