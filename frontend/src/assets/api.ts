/** backend/assets/api.py. Times in `_s` count from the midnight before the twin's first day. */

import type { PastAlarm } from "../shared/alarms.ts";
import { get } from "../shared/api.ts";

export type Health = "sound" | "warning" | "failed";

export interface Place {
  sector?: string;
  station?: string;
  segment?: string;
  offset_m?: number;
  site?: string;
  train?: string;
  car?: number;
}

export interface Asset {
  id: string;
  type: string;
  parent: string | null;
  owner: string;
  name: string;
  name_zh: string;
  place: Place;
  /** Null for a group. */
  subsystem: string | null;
  software: string | null;
  measured: boolean;
}

export interface Warning {
  asset: string;
  quantity: string;
  at_s: number;
  share: number;
  hours_left: number | null;
  cycles_left: number | null;
}

export interface Condition {
  failed: string[];
  warnings: Warning[];
  wearing: Record<string, number>;
  software: Record<string, string>;
  rates: { scale: number; mtbf_h: object; minutes: number | null };
}

export interface Series {
  quantity: string;
  unit: string;
  allowance: number;
  warning_share: number;
  times_s: number[];
  values: number[];
  expected: number[];
  warning: Warning | null;
}

export interface AssetEvent {
  id: number;
  day: number;
  t: number;
  kind: string;
  params: { asset: string } & Record<string, string>;
}

export interface Dossier {
  asset: Asset;
  state: Health;
  software: string | null;
  cycles: number | null;
  series: Series[];
  events: AssetEvent[];
  alarms: PastAlarm[];
}

function pathOf(twin: string): string {
  return `twins/${encodeURIComponent(twin)}/assets`;
}

export function getRegister(twin: string): Promise<Asset[]> {
  return get(pathOf(twin));
}

export function getCondition(twin: string): Promise<Condition> {
  return get(`${pathOf(twin)}/condition`);
}

export function getDossier(twin: string, asset: string, hours: number): Promise<Dossier> {
  return get(`${pathOf(twin)}/dossier?${new URLSearchParams({ asset, hours: String(hours) })}`);
}
