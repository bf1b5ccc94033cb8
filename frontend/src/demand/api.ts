/** The routes of demands and proposals. */

import type { DraftSummary } from "../plan/api.ts";
import { get, postForm, send } from "../shared/api.ts";
import type { DraftingJob } from "../shared/jobs.ts";
import type { Demand, Pattern, StationCrowd } from "../shared/passengers.ts";

export interface StoredDemand {
  id: number;
  name: string;
  passengers: number;
  rows: number;
  pattern: Pattern | null;
  created_at: string;
  created_by: string;
}

export interface InForce {
  given: number | Demand | null;
  name: string | null;
  passengers: number;
  /** The generated day that fits `revision`, today's timetable. */
  fitting: Pattern;
  revision: number;
}

export interface SectionLoad {
  station: string;
  to_station: string;
  people: number[];
  places: number[];
}

/** twin/proposals/overview.py */
export interface Overview {
  start_s: number;
  period_s: number;
  entering: number[];
  sections: SectionLoad[];
  stations: string[];
  journeys: number[][];
}

export const GOALS = ["tide", "peaks", "surge", "connections"] as const;
export type GoalKind = (typeof GOALS)[number];

export interface Connections {
  connections: { station: string; kind: "arrival" | "departure" }[];
  stops: { id: string; name: string; station: string | null }[];
}

/** twin/proposals/trial.py */
export interface Day {
  trips: number;
  punctuality: number | null;
  train_km: number;
  energy_kwh: number;
  trains: number;
  left_behind: number;
  stranded: number;
  mean_wait_s: number;
  peak_load: number;
  stations: StationCrowd[];
  transfers: { transfers: number; missed: number; mean_wait_s: number | null } | null;
}

export interface Report {
  verdict: "gain" | "no_gain" | "unreliable" | "no_change";
  reasons: { code: string; en: string; zh: string }[];
  before: Day;
  after: Day | null;
  added: number;
  removed: number;
  moved: number;
}

export interface Proposal extends DraftingJob {
  kind: GoalKind;
  report: Report | null;
}

export interface Wish {
  goal: { kind: GoalKind } & Record<string, unknown>;
  timetable?: number;
  revision?: number;
  demand: InForce["given"];
}

async function post<T>(path: string, body: unknown): Promise<T> {
  return (
    await (body instanceof FormData ? postForm(path, body) : send("POST", path, body))
  ).json();
}

export function demandApi(lineId: string, twinId: string) {
  const line = `lines/${encodeURIComponent(lineId)}`;
  const twin = `twins/${encodeURIComponent(twinId)}`;
  return {
    inForce: () => get<InForce>(`${twin}/demand`),
    overview: (query: Record<string, string>) =>
      get<Overview>(`${twin}/demand/overview?${new URLSearchParams(query)}`),
    demands: () => get<StoredDemand[]>(`${line}/demands`),
    generate: (name: string, pattern: Pattern) =>
      post<StoredDemand>(`${line}/demands`, { name, pattern }),
    upload: (form: FormData) => post<StoredDemand>(`${line}/demand-files`, form),
    remove: (id: number) => send("DELETE", `demands/${id}`),
    drafts: () => get<DraftSummary[]>(`${line}/timetables`),
    connections: (form: FormData) => post<Connections>(`${line}/connections`, form),
    proposals: () => get<Proposal[]>(`${line}/proposals`),
    propose: (wish: Wish) => post<Proposal>(`${line}/proposals`, wish),
    cancel: (id: number) => send("POST", `proposals/${id}/cancel`),
  };
}
