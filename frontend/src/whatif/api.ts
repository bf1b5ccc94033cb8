/** Origins, forks and comparisons: backend/whatif. */

import type { Running } from "../graph/today.ts";
import { type Command, get, type Problem, request, send } from "../shared/api.ts";
import { type Frame, parseFrame, type Refusal } from "../shared/frame.ts";
import type { JobState } from "../shared/jobs.ts";

export const MOST_OPTIONS = 6;
export const LATEST_STEP_S = 86_400;

export interface Step {
  after_s: number;
  command: Command;
}

export interface Option {
  name: string;
  revision: number | null;
  draft: number | null;
  steps: Step[];
}

export interface Moment {
  run: number;
  day: number;
  t: number;
}

export interface OriginEntry extends Moment {
  id: number;
  twin: string;
  date: string;
  /** Those that a forked fork still had to give. */
  steps: Step[];
}

export interface Origin extends OriginEntry {
  /** It lacks the clock, and all else that is not the engine's. */
  state: Frame;
  calls: Running["calls"];
}

/** twin/foresight/delays.py */
export type RunCall = [
  trip: string,
  call: number,
  station: string,
  planned_arrival_s: number,
  planned_departure_s: number,
  arrival_s: number | null,
  departure_s: number | null,
  train: string | null,
  skipped: boolean,
  given_up: boolean,
];

export type Sample = [
  t: number,
  train_delay_s: number,
  energy_kwh: number,
  waiting: number | null,
  passenger_s: number | null,
];

/** twin/foresight/outcomes.py */
export interface Figures {
  train_delay_s: number;
  worst_delay_s: number;
  punctuality: number | null;
  calls_missed: number;
  passenger_waiting_s: number | null;
  passenger_delay_s: number | null;
  left_behind: number | null;
  delivered: number | null;
  stranded: number | null;
  energy_kwh: number;
  train_km: number;
  emergency_brakes: number;
  safety_violations: number;
}

export interface Outcome extends Figures {
  from_t: number;
  until_t: number;
  refusals: { step: number; t: number; refusal: Refusal }[];
  samples: Sample[];
  calls: RunCall[];
}

export interface Trial {
  option: Option;
  timetable_name: string;
  state: JobState;
  problems: Problem[];
  outcome: Outcome | null;
}

export interface Comparison {
  id: number;
  origin: OriginEntry;
  seconds: number;
  state: JobState;
  progress: number;
  owner: string;
  created_at: string;
  /** The first changes nothing. */
  options: Trial[];
}

async function post<T>(path: string, body: unknown = {}): Promise<T> {
  return (await send("POST", path, body)).json();
}

async function originIn(response: Response): Promise<Origin> {
  const origin = await response.json();
  return { ...origin, state: parseFrame(JSON.stringify({ ...origin.state, type: "snapshot" })) };
}

export function whatIfApi(twinId: string) {
  const twin = `twins/${encodeURIComponent(twinId)}`;
  return {
    capture: (moment: Moment | null) => send("POST", `${twin}/origins`, { moment }).then(originIn),
    origin: (id: number) => request(`origins/${id}`).then(originIn),
    fork: (option: Partial<Option>, origin?: number) =>
      post<{ id: string }>(`${twin}/forks`, { ...option, origin }),
    optionOf: (fork: string) =>
      get<{ origin: number; option: Option }>(`twins/${encodeURIComponent(fork)}/option`),
    compare: (options: Option[], seconds: number, origin?: number) =>
      post<Comparison>(`${twin}/comparisons`, { options, seconds, origin }),
    comparisons: () => get<Comparison[]>(`${twin}/comparisons`),
    comparison: (id: number) => get<Comparison>(`comparisons/${id}`),
    cancel: (id: number) => post<Comparison>(`comparisons/${id}/cancel`),
    remove: (id: number) => send("DELETE", `comparisons/${id}`),
    watch: (id: number, number: number) =>
      post<{ id: string }>(`comparisons/${id}/options/${number}/forks`),
  };
}
