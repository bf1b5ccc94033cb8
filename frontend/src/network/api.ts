/** What the server says of the network: twin/network/{health,quality,coverage}.py. */

import type { Fault } from "../shared/api.ts";
import type { NetworkId } from "../shared/line.ts";
import type { ElementState } from "../shared/radio.ts";

export type Measure =
  | "rsrp_dbm"
  | "sinr_db"
  | "delay_mean_ms"
  | "delay_p50_ms"
  | "delay_p95_ms"
  | "delay_p99_ms"
  | "loss"
  | "throughput_mbps"
  | "availability"
  | "handovers"
  | "handovers_in_time"
  | "link_failures";

export type Quality = Record<Measure, number | null>;
export type Limits = Partial<Quality>;
export type ElementKind = "network" | "gateway" | "user_plane" | "backhaul" | "site" | "cell";

export interface ElementHealth {
  id: string;
  kind: ElementKind;
  state: ElementState;
  cause: string | null;
}

export interface CellHealth {
  id: string;
  load: number;
  jammed: boolean;
  trains: number;
  today: Quality;
}

export interface SliceHealth {
  network: NetworkId;
  slice: string;
  isolated: boolean;
  recent: Quality;
  today: Quality;
}

export interface LinkHealth {
  cell: string | null;
  rsrp_dbm: number | null;
  sinr_db: number | null;
  silent: boolean;
  today: Quality;
}

export interface TrainHealth {
  id: string;
  in_session: boolean;
  links: LinkHealth[];
  authority_age_s: number | null;
  peer: string | null;
  availability: number | null;
  rejected: Record<string, number>;
}

export interface ActiveFault {
  id: number;
  command: Fault;
  until_t: number | null;
}

export interface NetworkHealth {
  day: number;
  t: number;
  limits: Record<string, Limits>;
  availability: number | null;
  networks: Record<NetworkId, Quality>;
  elements: ElementHealth[];
  cells: CellHealth[];
  slices: SliceHealth[];
  trains: TrainHealth[];
  faults: ActiveFault[];
}

export type HistorySample = { t: number; network: NetworkId } & Record<
  | "delay_mean_ms"
  | "delay_p95_ms"
  | "loss"
  | "availability"
  | "rsrp_dbm"
  | "sinr_db"
  | "handovers"
  | "video_mbps"
  | "video_loss"
  | "load",
  number | null
>;

export interface History {
  day: number;
  /** Changes when the clock jumps back, and the samples so far no longer hold. */
  run: number;
  samples: HistorySample[];
}

export interface Stretch {
  segment: string;
  from_m: number;
  to_m: number;
  from_km: number;
  to_km: number;
}

export interface PlanningReport {
  step_m: number;
  track_m: number;
  covered: Record<NetworkId, number>;
  holes: { network: NetworkId | "both"; severity: "unusable" | "thin"; stretch: Stretch }[];
  failures: {
    element: string;
    kind: ElementKind;
    unprotected_m: number;
    stops_trains: Stretch[];
  }[];
}

export const READINGS = ["rsrp_dbm", "sinr_db", "delay_ms"] as const;
export type Reading = (typeof READINGS)[number];

export interface Batch {
  id: number;
  name: string;
  count: number;
  from_time: string;
  to_time: string;
}

export interface MeasuredSample {
  time: string;
  km: number;
  cell: string;
  network: NetworkId | null;
  measured: Record<Reading, number | null>;
  simulated: Record<Reading, number | null>;
}

export interface Comparison {
  samples: MeasuredSample[];
  total: number;
  errors: Partial<Record<Reading, { count: number; mean: number | null; rms: number | null }>>;
}

export function networkPath(twin: string, rest = ""): string {
  return `twins/${encodeURIComponent(twin)}/network${rest}`;
}
