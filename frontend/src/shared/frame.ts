/** What the WebSocket carries: twin/view.py, with the clock. */

export interface Refusal {
  blocker: string;
  subject: string;
}

export interface TrainView {
  id: string;
  track: string;
  offset_m: number;
  direction: 1 | -1;
  speed_mps: number;
  mode: string;
  activity: string;
  behind: string[];
  ahead: string[];
  authority_m: number | null;
  permitted_mps: number | null;
  running_level: number;
  doors: string;
  platform: string | null;
  trip: string | null;
  next_stop: string | null;
  next_stop_t: number | null;
  destination: string | null;
  delay_s: number;
  /** Serving it on A and on B. Empty while its radio is off. */
  cells: (string | null)[];
  brake: string | null;
  waiting: Refusal | null;
}

export interface Alarm {
  id: number;
  code: string;
  level: 1 | 2 | 3;
  subject: string;
  day: number;
  t: number;
  params: Record<string, string | number | boolean | null>;
  /** The alarm of which this one is a consequence. It may have ended first. */
  root?: number | null;
}

export interface Indicators {
  trips_planned: number;
  trips_completed: number;
  punctuality: number | null;
  train_km: number;
  energy_kwh: number;
  emergency_brakes: number;
  safety_violations: number;
}

export interface Frame {
  type: "snapshot" | "frame";
  seq: number;
  sent_at: number;
  clock: { speed: number; paused: boolean; jumping: boolean };
  line: string;
  day: number;
  t: number;
  /** Changes whenever today's timetable does. */
  plan: number;
  trains: TrainView[];
  switches: { id: string; position: number }[];
  proceed: string[];
  held: string[];
  /** The networks and their parts that have failed. */
  radio_failed: string[];
  /** The cells that carry nothing, for whatever reason. */
  cells_down: string[];
  alarms: Alarm[];
  indicators: Indicators;
}

/** The server leaves out the fields of a train that have these values. */
export const TRAIN_DEFAULTS = {
  behind: [],
  ahead: [],
  authority_m: null,
  permitted_mps: null,
  running_level: 100,
  doors: "closed",
  platform: null,
  trip: null,
  next_stop: null,
  next_stop_t: null,
  destination: null,
  delay_s: 0,
  cells: [],
  brake: null,
  waiting: null,
} satisfies Partial<TrainView>;

/** Null for a message of a type that this page does not know. */
export function parseFrame(text: string): Frame | null {
  const message: Frame = JSON.parse(text);
  if (message.type !== "snapshot" && message.type !== "frame") return null;
  return { ...message, trains: message.trains.map((train) => ({ ...TRAIN_DEFAULTS, ...train })) };
}
