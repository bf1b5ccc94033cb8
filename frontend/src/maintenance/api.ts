/** What the maintenance routes answer: backend/maintenance/api and twin/maintenance/report.py. */

import type { Alarm } from "../shared/frame.ts";

export const UNFINISHED = ["open", "assigned", "working"] as const;
export const ORIGINS = ["fault", "warning", "inspection", "request"] as const;
export const LENGTHS = ["day", "month", "quarter", "year"] as const;

export type State = (typeof UNFINISHED)[number] | "closed" | "cancelled";
export type Origin = (typeof ORIGINS)[number];
export type Length = (typeof LENGTHS)[number];

export interface Named {
  id: string;
  name: string;
  name_zh: string;
}

/** `at` is by the twin's calendar, and `time` by the wall clock. */
export interface Entry {
  id: number;
  step: string;
  order: number | null;
  asset: Named | null;
  user: string | null;
  text: string;
  details: {
    to?: string;
    of?: string;
    code?: string;
    train?: string;
    cause?: string;
    orders?: number[];
    spares?: Record<string, number>;
    spare?: string;
    change?: number;
    stock?: number;
    name?: string;
    name_zh?: string;
    days?: number | null;
    cycles?: number | null;
    active?: boolean;
  };
  at: string;
  time: string;
}

export interface Overview {
  now: string;
  orders: Record<(typeof UNFINISHED)[number], number>;
  inspections_due: number;
  spares_low: number;
  handovers: Entry[];
  workers: string[];
  may_work: boolean;
  may_report: boolean;
}

export interface SpareUsed {
  spare: Named;
  quantity: number;
}

export interface Order {
  id: number;
  version: number;
  origin: Origin;
  priority: Alarm["level"];
  state: State;
  title: Named;
  asset: Named | null;
  place: Named | null;
  train: string | null;
  assignee: string | null;
  opened: string;
  finished: string | null;
  cause: string;
  remedy: string;
  spares: SpareUsed[];
  alarm: Pick<Alarm, "code" | "subject" | "params"> | null;
  alarms: number;
  alarm_active: boolean;
}

export interface OrderDetails extends Order {
  steps: Entry[];
}

export interface Plan {
  id: number;
  version: number;
  name: string;
  name_zh: string;
  asset_type: string;
  every_days: number | null;
  every_cycles: number | null;
  active: boolean;
}

export interface TypeOfAsset {
  type: Named;
  assets: number;
  counts_cycles: boolean;
}

export interface Inspection {
  plan: number;
  asset: Named;
  days: number;
  cycles: number;
  share: number;
  last_done: string | null;
  order: number | null;
}

export interface Spare {
  id: number;
  version: number;
  code: string;
  name: string;
  name_zh: string;
  quantity: number;
  minimum: number;
}

export interface Estimate {
  value: number | null;
  low: number | null;
  high: number | null;
  limit: number | null;
  verdict: "met" | "missed" | "undecided" | null;
}

export interface SubsystemFigures {
  subsystem: string;
  units: number;
  tally: { exposure_h: number; failures: number; unrepaired: number };
  mtbf_h: Estimate;
  mttr_h: Estimate;
  availability: Estimate;
  hours_to_prove: number | null;
}

export interface Ranked {
  what: Named;
  faults: number;
  hours: number;
}

export interface Figures {
  ran_h: number;
  faults: number;
  availability: Estimate;
  subsystems: SubsystemFigures[];
  by_type: Ranked[];
  by_device: Ranked[];
  by_place: Ranked[];
}

export interface Report {
  line: Named;
  asset: Named | null;
  period: { length: Length; first: string; last: string };
  made_at: string;
  figures: Figures;
  parts: {
    name: string;
    ran_h: number;
    faults: number;
    orders_opened: number;
    orders_closed: number;
  }[];
  work: { origin: Origin; opened: number; closed: number; cancelled: number; left_open: number }[];
  spares: SpareUsed[];
}
