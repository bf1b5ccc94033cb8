/** Runs and their results: backend/acceptance/runs_api.py and twin/scenario/outcome.py. */

import { term } from "../i18n/index.ts";
import type { CaseListing, Check, TakenStep, Test, Text } from "../sandbox/scenario.ts";
import type { Problem } from "../shared/api.ts";
import type { JobState } from "../shared/jobs.ts";

/** `passed` is null if the line cannot host the test. */
export interface Verdict {
  test: string;
  passed: boolean | null;
  control_failed: boolean | null;
}

export interface Run {
  id: number;
  state: JobState;
  progress: number;
  created_at: string;
  created_by: string;
  tests: string[];
  controls: boolean;
  verdicts: Verdict[];
  problems: Problem[];
}

export interface CaseResult extends CaseListing {
  given: Text;
  passed: boolean | null;
  steps: TakenStep[];
  checks: Check[];
  /** The same run without one step's commands, and the first expectation that it failed. */
  controls: { step: number; failed: Check | null }[];
}

export interface Outcome extends Verdict {
  run: Run;
}

/** The server names the places in a scenario file in English. */
export function placed(problems: Problem[]): Problem[] {
  const inWords = (_: string, part: string, number: string) =>
    term("scenario_part", part, { number });
  return problems.map((problem) => ({
    ...problem,
    place: problem.place.replace(/\b(case|step|expect) (\d+)/g, inWords),
  }));
}

/** A control that passes shows that the checks prove nothing. */
export function isAccepted({ passed, control_failed }: Verdict): boolean {
  return passed === true && control_failed !== false;
}

export function tally(verdicts: Verdict[]): { passed: number; failed: number; unhosted: number } {
  const passed = verdicts.filter(isAccepted).length;
  const unhosted = verdicts.filter((verdict) => verdict.passed === null).length;
  return { passed, failed: verdicts.length - passed - unhosted, unhosted };
}

/** From the first of these runs that has one. An earlier version of a file does not count. */
export function outcomeOf(test: Test, runs: Run[]): Outcome | null {
  for (const run of runs) {
    const verdict = run.verdicts.find((each) => each.test === test.key);
    const outdated = test.changed_at && Date.parse(run.created_at) < Date.parse(test.changed_at);
    if (verdict && !outdated) return { ...verdict, run };
  }
  return null;
}
