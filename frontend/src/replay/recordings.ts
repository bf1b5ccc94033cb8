/** The server's recordings and incidents, and where their gaps are. */

import { get, postForm, send } from "../shared/api.ts";
import { download } from "../shared/download.ts";
import { type Frame, withDefaults } from "../shared/frame.ts";

/** The first and last second of an unbroken stretch. */
export type Span = [from_t: number, until_t: number];

/** backend/replay/api.py. An incident has a name, but no twin or run. */
export interface Recording {
  id: number;
  twin: string | null;
  run: number | null;
  name: string | null;
  day: number;
  date: string;
  spans: Span[];
  current: boolean;
}

/** backend/replay/incidents_api.py */
export interface Incident {
  id: number;
  name: string;
  line_name: string;
  line_name_zh: string;
  date: string;
  from_t: number;
  until_t: number;
  owner: string;
}

export interface Stretch {
  from_t: number;
  until_t: number;
  name: string;
}

export const LONGEST_INCIDENT_S = 7200;
const KEEP_TIMEOUT_MS = 300_000;

export function extentOf(spans: Span[]): Span {
  return [spans[0]?.[0] ?? 0, spans.at(-1)?.[1] ?? 0];
}

/** The recorded second nearest to `t`. With a `heading`, a gap is crossed in that direction. */
export function recordedNear(spans: Span[], t: number, heading = 0): number {
  const before = spans.findLast(([from_t]) => from_t <= t)?.[1];
  const after = spans.find(([from_t]) => from_t > t)?.[0];
  if (before === undefined) return after ?? t;
  if (t <= before || after === undefined) return Math.min(t, before);
  return (heading || t - (before + after) / 2) > 0 ? after : before;
}

export function listRecordings(twin: string): Promise<Recording[]> {
  return get(`twins/${encodeURIComponent(twin)}/recordings`);
}

/** The frame that stood at `t`, and those after it. */
export async function readFrames(id: number, t: number, count = 1, every_s = 0): Promise<Frame[]> {
  const query = `t=${t}&count=${count}&every_s=${every_s}`;
  return (await get<Frame[]>(`recordings/${id}/frames?${query}`)).map(withDefaults);
}

export function exportFile(id: number, { from_t, until_t, name }: Stretch): Promise<void> {
  const query = new URLSearchParams({ from_t: `${from_t}`, until_t: `${until_t}`, name });
  return download(`recordings/${id}/file?${query}`);
}

export async function keep(id: number, stretch: Stretch): Promise<Incident> {
  const options = { timeoutMs: KEEP_TIMEOUT_MS };
  return (await send("POST", `recordings/${id}/incidents`, stretch, options)).json();
}

export async function upload(file: File): Promise<Incident> {
  const form = new FormData();
  form.set("file", file);
  return (await postForm("incidents", form)).json();
}
