/** Scenarios and sandboxes as the server describes them: twin/scenario and backend/sandboxes. */

import { language } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";

export interface Text {
  en: string;
  zh: string;
}

/** `passed` is null while it is being watched, and `step` for a check of the whole case. */
export interface Check {
  step: number | null;
  text: Text;
  passed: boolean | null;
  observed: string;
  condition: string;
}

export interface TakenStep {
  number: number;
  t: number;
  caption: Text;
  commands: string[];
}

export interface ScenarioView {
  id: string;
  title: Text;
  case: number;
  cases: number;
  case_title: Text;
  given: Text;
  caption: Text;
  steps: number;
  taken: TakenStep[];
  subject: { train?: string; section?: string };
  camera: "overview" | "orbit" | "chase" | "aerial" | "cab" | "platform" | null;
  checks: Check[];
  done: boolean;
  passed: boolean | null;
  by_hand: boolean;
}

/** It left the twin `of` at `t`. A guest gets null for `of`. */
export interface ForkView {
  kind: "fork";
  of: string | null;
  day: number;
  t: number;
  date: string;
  name: string;
}

/** All that a trainee may know of a drill. It ends at `ends_t` at the latest. */
export interface DrillView {
  session: number;
  phase: "briefing" | "running" | "ended";
  title: Text;
  briefing: Text;
  began_t: number;
  ends_t: number;
  seats: [user: string, roles: string[]][];
  messages: { t: number; text: Text }[];
  rewinds: number;
}

/** A guest gets null for `owner` and `source`, and has no page that reads them. */
export interface SandboxView {
  owner: string;
  source: string;
  skip_waits: boolean;
  hurrying: boolean;
  scenario: ScenarioView | null;
  fork?: ForkView | null;
  drill?: DrillView | null;
}

export interface Purpose {
  kind: "scenario";
  test: string;
  case: number;
}

export interface Sandbox {
  id: string;
  purpose: Purpose | { kind: "tour"; tour: string } | ForkView;
  state: "preparing" | "ready" | "failed";
  problems: Problem[];
}

/** A `reason` says why the line cannot host it. */
export interface CaseListing {
  number: number;
  title: Text;
  reason: Text | null;
}

export interface Test {
  key: string;
  id: string;
  title: Text;
  cases: CaseListing[];
  hostable: boolean;
  reason: Text | null;
  standard: string | null;
  clause: string | null;
  file: string | null;
  changed_at: string | null;
}

export function said(text: Text): string {
  return language.value === "en" ? text.en : text.zh;
}
