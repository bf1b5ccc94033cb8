/** Batch jobs, as in backend/core/jobs.py. */

import type { Problem } from "./api.ts";

export type JobState = "queued" | "running" | "done" | "failed" | "cancelled";

/** One that makes a draft of a timetable. */
export interface DraftingJob {
  id: number;
  base: string;
  demand: string;
  state: JobState;
  progress: number;
  created_at: string;
  created_by: string;
  draft: number | null;
  problems: Problem[];
}

export function isUnderWay({ state }: { state: JobState }): boolean {
  return state === "queued" || state === "running";
}
