/** The routes of backend/drills. */

import type { Text } from "../sandbox/scenario.ts";
import { get, type Problem, postForm, send } from "../shared/api.ts";
import type { JobState } from "../shared/jobs.ts";
import type { Table } from "./document.ts";

export interface Listed {
  key: string;
  shipped: boolean;
  valid: boolean;
  title: Text;
  changed_by: string | null;
  changed_at: string | null;
}

export interface Checked {
  text: string;
  /** Null unless the text is TOML. */
  document: Table | null;
  problems: Problem[];
}

export interface Stored extends Checked {
  key: string;
  shipped: boolean;
  version: number;
}

export interface Argument {
  name: string;
  sort: string;
  needed: boolean;
  offers: string[];
}

export interface CommandForm {
  kind: string;
  cause: boolean;
  roles: string[];
  arguments: Argument[];
}

export interface Vocabulary {
  roles: string[];
  sites: Record<string, Text>;
  commands: CommandForm[];
}

export interface Played {
  response: string;
  title: Text;
  harmful: boolean;
  as_meant: boolean;
  watched_s: number;
  steps_taken: number;
  stuck: { step: number | null; text: Text; observed: string }[];
  score: {
    resolved: boolean;
    team: { percent: number; passed: boolean; failures: string[] };
    required: { id: string; standing: string }[];
    forbidden: { id: string; attempts: number[] }[];
  };
}

export interface Rehearsal {
  id: number;
  state: JobState;
  progress: number;
  problems: Problem[];
  played: Played[];
}

async function ask<T>(method: string, path: string, body?: unknown): Promise<T> {
  return (await send(method, path, body)).json();
}

const pathOf = (key: string) => `drills/${encodeURIComponent(key)}`;

export const drillsApi = {
  list: () => get<Listed[]>("drills"),
  vocabulary: () => get<Vocabulary>("drills/vocabulary"),
  read: (key: string) => get<Stored>(pathOf(key)),
  /** With a document, the text comes back rewritten to say that. */
  check: (text: string, document: Table | null) =>
    ask<Checked>("POST", "drills/check", { text, document }),
  create: (text: string) => ask<Stored>("POST", "drills", { text }),
  change: (key: string, version: number, text: string) =>
    ask<Stored>("PUT", pathOf(key), { text, version }),
  delete: (key: string, version: number) => send("DELETE", `${pathOf(key)}?version=${version}`),
  async upload(file: File): Promise<Stored> {
    const form = new FormData();
    form.set("file", file, "drill.toml");
    return (await postForm("drills/upload", form)).json();
  },
  rehearse: (twin: string, text: string) =>
    ask<Rehearsal>("POST", `twins/${encodeURIComponent(twin)}/drill-rehearsals`, { text }),
  rehearsal: (id: number) => get<Rehearsal>(`drill-rehearsals/${id}`),
  cancel: (id: number) => ask<Rehearsal>("POST", `drill-rehearsals/${id}/cancel`),
};
