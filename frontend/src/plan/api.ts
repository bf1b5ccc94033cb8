/** The planning routes of the API. */

import { get, type Problem, postForm, send } from "../shared/api.ts";
import type { Indicators } from "../shared/frame.ts";
import type { JobState } from "../shared/jobs.ts";
import type { Trip } from "../timetable/trip.ts";
import type { Conflict } from "../timetable/words.ts";

export interface DraftSummary {
  id: number;
  name: string;
  version: number;
  trip_count: number;
  updated_at: string;
  updated_by: string | null;
  /** The number of its newest revision. */
  revision: number | null;
}

export interface Findings {
  /** The earliest of them; `conflict_count` counts them all. */
  conflicts: Conflict[];
  conflict_count: number;
  trains: Record<string, number>;
}

export interface Draft extends DraftSummary, Findings {
  trips: Trip[];
}

export interface Patch {
  version: number;
  put: Trip[];
  delete: string[];
  name?: string;
}

export interface Patched extends Findings {
  version: number;
  merged: boolean;
}

export interface Revision {
  id: number;
  timetable: number;
  name: string;
  number: number;
  note: string;
  trip_count: number;
  created_at: string;
  created_by: string | null;
}

export interface Comparison {
  added: Trip[];
  removed: Trip[];
  changed: { before: Trip; after: Trip }[];
  unchanged: number;
}

export interface Calendar {
  version: number;
  day_types: { name: string; revision: number | null; weekdays: number[] }[];
  dates: { date: string; day_type: string }[];
}

/** twin/engine/rehearsal.py */
export interface AchievedTrip {
  id: string;
  calls: [
    station: string,
    planned_arrival_s: number,
    planned_departure_s: number,
    arrival_s?: number | null,
    departure_s?: number | null,
  ][];
  train: string | null;
  delay_s: number | null;
}

export interface DelaySource {
  station: string;
  to_station: string | null;
  at_start: boolean;
  lost_s: number;
  trips: string[];
  first_s: number;
}

export interface Report {
  summary: Indicators;
  trains_needed: Record<string, number>;
  trips: AchievedTrip[];
  delay_sources: DelaySource[];
  samples: { t: number; trains: number; energy_kwh: number }[];
}

export interface Rehearsal {
  id: number;
  version: number;
  state: JobState;
  progress: number;
  problems?: Problem[] | null;
  report?: Report | null;
}

export type Days = "today" | "following" | "all";

async function call<T>(method: string, path: string, body?: unknown): Promise<T> {
  return (await send(method, path, body)).json();
}

export function planApi(lineId: string, twin: string) {
  const line = `lines/${encodeURIComponent(lineId)}`;
  const twinPlan = `twins/${encodeURIComponent(twin)}/plan`;
  return {
    drafts: () => get<DraftSummary[]>(`${line}/timetables`),
    draft: (id: number) => get<Draft>(`timetables/${id}`),
    create: (body: { name: string; revision?: number }) =>
      call<Draft>("POST", `${line}/drafts`, body),
    async upload(body: FormData): Promise<Draft> {
      return (await postForm(`${line}/timetables`, body)).json();
    },
    patch: (id: number, patch: Patch) => call<Patched>("PATCH", `timetables/${id}`, patch),
    remove: (id: number) => send("DELETE", `timetables/${id}`),
    rehearsals: (id: number) => get<Rehearsal[]>(`timetables/${id}/rehearsals`),
    rehearse: (id: number) => call<Rehearsal>("POST", `timetables/${id}/rehearsals`),
    rehearsal: (id: number) => get<Rehearsal>(`rehearsals/${id}`),
    cancel: (id: number) => send("POST", `rehearsals/${id}/cancel`),
    publish: (id: number, version: number, note: string) =>
      call<Revision>("POST", `timetables/${id}/revisions`, { version, note }),
    revisions: () => get<Revision[]>(`${line}/revisions`),
    revision: (id: number) => get<{ trips: Trip[] }>(`revisions/${id}`),
    compare: (a: number, b: number) => get<Comparison>(`revisions/${a}/comparison/${b}`),
    rollBack: (id: number) => call<Revision>("POST", `revisions/${id}/rollback`),
    running: () => get<{ revision: number; date: string }>(twinPlan),
    run: (revision: number, days: Days) => send("POST", twinPlan, { revision, days }),
    calendar: () => get<Calendar>(`${line}/calendar`),
    saveCalendar: (calendar: Calendar) => call<Calendar>("PUT", `${line}/calendar`, calendar),
  };
}

export type PlanApi = ReturnType<typeof planApi>;
