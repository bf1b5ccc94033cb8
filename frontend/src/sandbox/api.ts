import { ApiError, get, send } from "../shared/api.ts";
import type { Purpose, Sandbox, Test } from "./scenario.ts";

const POLL_MS = 300;
const PATIENCE_MS = 120_000;

/** In a page's address: the sandbox waits, and is to be started once the page can show it. */
export const PLAY = "play";

export function listTests(twin: string): Promise<Test[]> {
  return get(`twins/${encodeURIComponent(twin)}/acceptance/tests`);
}

export function readSandbox(id: string): Promise<Sandbox> {
  return get(`sandboxes/${id}`);
}

export function changeSandbox(
  id: string,
  change: { purpose?: Sandbox["purpose"]; skip_waits?: boolean },
): Promise<Response> {
  return send("PATCH", `sandboxes/${id}`, change);
}

export function closeSandbox(id: string): Promise<Response> {
  return send("DELETE", `sandboxes/${id}`);
}

/** Resolves once its twin stands, paused, at its start. One that does not get there is closed. */
export async function openSandbox(twin: string, purpose: Purpose): Promise<string> {
  const path = `twins/${encodeURIComponent(twin)}/sandboxes`;
  let sandbox: Sandbox = await (await send("POST", path, { purpose, paused: true })).json();
  const deadlineMs = performance.now() + PATIENCE_MS;
  while (sandbox.state === "preparing" && performance.now() < deadlineMs) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    sandbox = await readSandbox(sandbox.id);
  }
  if (sandbox.state === "ready") return sandbox.id;
  await closeSandbox(sandbox.id);
  throw new ApiError(sandbox.state === "failed" ? 422 : 503, { problems: sandbox.problems });
}
