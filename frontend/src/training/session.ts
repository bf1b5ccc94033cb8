/** Sessions of drills, as the server describes them: backend/training. */

import type { Text } from "../sandbox/scenario.ts";
import { ApiError, type Command, get, type Problem } from "../shared/api.ts";
import type { Refusal } from "../shared/frame.ts";

export interface Seating {
  user: string;
  roles: string[];
}

export interface Explanation {
  text: Text;
  why: Text;
  clause: string;
}

/** One that was missed has no `command`, and stands at its deadline. */
export interface Action {
  t: number;
  verdict: string;
  points: number;
  rule: Explanation | null;
  id: number | null;
  user: string | null;
  role: string | null;
  command: Command | null;
  answer: "applied" | "refused" | "denied" | null;
  refusal: Refusal | null;
}

export interface Requirement {
  rule: Explanation;
  roles: string[];
  vital: boolean;
  standing: string;
  points: number;
  available: number;
  deadline_t: number | null;
  user: string | null;
}

/** `passed` is null while the drill runs. */
export interface Tally {
  earned: number;
  penalty: number;
  available: number;
  percent: number;
  passed: boolean | null;
  failures: string[];
}

export interface Report {
  began_t: number;
  until_t: number;
  pass_mark: number;
  team: Tally;
  trainees: Record<string, Tally>;
  required: Requirement[];
  actions: Action[];
  undone: Action[];
}

export interface Result extends Tally {
  id: number;
  session: number;
  drill: string;
  title: Text;
  ended_at: string;
  instructor: string;
  trainee: string;
  roles: string[];
  attended: boolean;
  rewinds: number;
  comment: string;
}

export interface SessionEntry {
  id: number;
  drill: string;
  title: Text;
  phase: "preparing" | "failed" | "briefing" | "running" | "ended" | "abandoned";
  instructor: string;
  seats: (Seating & { present: boolean })[];
  twin: string | null;
  source: string;
  created_at: string;
  ended_at: string | null;
  ending: string | null;
}

export interface Session extends SessionEntry {
  instructs: boolean;
  problems: Problem[];
  rewinds: { from_t: number; to_t: number; undone: number; by: string }[];
  report: Report | null;
  results: Result[];
  comment: string;
  keeping: boolean;
  recording: number | null;
}

export function sessionPath(id: number | string): string {
  return `training/sessions/${encodeURIComponent(id)}`;
}

/** "missing" if there is none, or the user has no part in it. */
export function readSession(id: number | string): Promise<Session | "missing"> {
  return get<Session>(sessionPath(id)).catch((error) => {
    if (error instanceof ApiError && [404, 422].includes(error.status)) return "missing";
    throw error;
  });
}
