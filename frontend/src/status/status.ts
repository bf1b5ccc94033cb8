/** What `GET /api/v1/status` gives, and what in it needs attention. */

import { t } from "../i18n/index.ts";

/** A twin that is further behind, or silent for longer, is shown as in trouble. */
export const LATE_S = 0.5;
const SILENT_S = 2;

export interface Server {
  answer_s: number;
  size_bytes: number;
}

export interface TwinStatus {
  id: string;
  holder: string | null;
  standby: string | null;
  warm: boolean;
  switching: boolean;
  frame_age_s: number | null;
  tick_lag_s: number | null;
  frame_time_s: number | null;
  frame_delay_s: number | null;
  viewers: number;
}

export interface Worker {
  id: string;
  name: string;
  pid: number;
  silent_s: number;
  alive: boolean;
}

export interface Status {
  version: string;
  database: Server;
  broker: Server | null;
  disk: "ok" | "low" | "tight" | "full";
  disk_free_bytes: number | null;
  twins: TwinStatus[];
  workers: Worker[];
  processes: { name: string; memory_bytes: number | null; viewers: number }[];
  queues: Record<string, number>;
  jobs_queued: number;
  jobs_running: number;
  commands_pending: number;
}

export function isStopped(twin: TwinStatus): boolean {
  return (twin.frame_age_s ?? Number.POSITIVE_INFINITY) > SILENT_S;
}

function twinTroubles(twin: TwinStatus): (string | false)[] {
  const params = { twin: twin.id };
  if (isStopped(twin)) return [t("status.twin_stopped", params)];
  return [
    Math.max(twin.tick_lag_s ?? 0, twin.frame_delay_s ?? 0) > LATE_S &&
      t("status.twin_late", params),
    !twin.standby && t("status.twin_alone", params),
  ];
}

export function troubles(status: Status): string[] {
  return [
    !status.broker && t("status.broker_down"),
    status.disk !== "ok" && t(`status.disk_${status.disk}`),
    ...status.twins.flatMap(twinTroubles),
  ].filter((trouble) => trouble !== false);
}

export function milliseconds(seconds: number | null): string {
  return seconds === null ? "–" : `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
}

export function size(bytes: number | null): string {
  if (bytes === null) return "–";
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}
