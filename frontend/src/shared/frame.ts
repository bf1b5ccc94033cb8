/** What the WebSocket carries: twin/view.py, with the clock. */

import type { SandboxView } from "../sandbox/scenario.ts";
import type { Observation, ShadowView } from "../shadow/observed.ts";
import type { Coupling } from "./coupling.ts";
import type { Linked } from "./linked.ts";
import type { PassengerTotals, StationCrowd } from "./passengers.ts";

export interface Refusal {
  blocker: string;
  subject: string;
  /** The train that is in the way. */
  train?: string | null;
}

/** twin/modes.py */
export type Mode = "FAM" | "CAM" | "AM" | "CM" | "RM" | "RRM" | "EUM";
export type Release = "standstill" | "contact" | "order" | "repair" | "mode" | "cleared";
/** CJJ 8.1.5. `call_on` is red with yellow; white and blue belong to shunting routes. */
export type Aspect = "red" | "yellow" | "green" | "call_on" | "white" | "blue" | "dark";
export type SwitchControl = "central" | "local" | "emergency";
export type DeskName = "centre" | "station" | "depot";

export interface TrainView {
  id: string;
  /** Only in a shadow twin. */
  observed?: Observation;
  track: string;
  offset_m: number;
  direction: 1 | -1;
  speed_mps: number;
  mode: Mode | "SLEEP";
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
  /** What would release the emergency brake. */
  release: Release | null;
  /** It changes to this at the standstill. */
  next_mode: Mode | null;
  /** The most that ATO, or a good driver, would do here. */
  ato_mps: number | null;
  /** The next lower speed that ATP supervises, or 0 for a stop, and how far away that is. */
  target_mps: number | null;
  target_m: number | null;
  /** The furthest that it could run if ATP braked it now. */
  stopping_m: number;
  /** From -1, the full service brake, to 1, full traction. */
  effort: number;
  /** While a user drives. */
  handle: number | null;
  door_permitted: boolean;
  /** At a stop: when it is due to leave. */
  departs_t: number | null;
  /** From the front to the next stop mark. */
  stop_m: number | null;
  /** The stations that it will run through. */
  skips: string[];
  /** It changes ends after this leg. */
  turns: boolean;
  /** ATP knows its position. */
  located: boolean;
  /** The STC knows it too. */
  reporting: boolean;
  failed: string[];
  area: string | null;
  /** While its authority reaches into another area. */
  next_area: string | null;
  /** It does not run as the roster has it. */
  off_plan: boolean;
  /** The dispatcher has given it a destination. */
  sent: boolean;
  /** The stations that it alone was told to skip. */
  ordered_skips: string[];
  /** Under the front. */
  section: string | null;
  /** Where it stands. */
  berth: string | null;
  /** The one in front. Cars and doors count from cab 1. */
  cab: 1 | 2;
  acceleration_mps2: number;
  /** As a share of a full one. */
  load: number;
  /** On board, where a demand is given. */
  passengers: number | null;
  wake_stage: string | null;
  work_state: string | null;
  /** The working state was set by hand. */
  state_ordered: boolean;
  maintenance: boolean;
  fam_lamp: boolean;
  lights: boolean;
  air_conditioning: boolean;
  /** Because they burn. */
  air_off_cars: number[];
  fresh_air: boolean;
  /** Its shoes are on the conductor rails. */
  collector: boolean;
  traction_cut: boolean;
  notice: string | null;
  /** A user's text. */
  message: string | null;
  /** At this stop. */
  jogs: number;
  /** It asks the centre for this mode. */
  requests: Mode | null;
  /** It is being emptied, or will be at its next stop. */
  clearing: boolean;
  /** That was ordered, and can be cancelled. */
  clear_ordered: boolean;
  /** The devices that the centre has switched on or off. */
  switched: Record<string, boolean>;
  /** Such as `left-2`. */
  isolated_doors: string[];
  /** On the platform's side, while the others are open. */
  shut_doors: number[];
  inspecting: boolean;
  wash_due: boolean;
  /** It is in the special-environment mode. */
  special: boolean;
  in_weather_zone: boolean;
  /** What active perception has found ahead, and how far away. */
  sighted: string | null;
  sighted_m: number | null;
  perception_bypassed: boolean;
  evacuation: string | null;
  coupling: Coupling | null;
}

/** A locked route that no train has entered yet. */
export interface RouteView {
  id: string;
  kind: "train" | "shunting" | "call_on" | "coupling";
  train: string | null;
  approach_locked: boolean;
  /** At most this long until its timed release. */
  release_s: number | null;
}

/** Track that trains are kept out of. `subject` is a train, a platform, an area or a sector. */
export interface Zone {
  cause: string;
  subject: string;
  segments: string[];
  /** Of one that stays until it is lifted. */
  id?: number | null;
}

export interface Diversion {
  section: string;
  by: "short_turns" | "single_track";
  /** Where trains turn; or those served from the other track. */
  stations: string[];
}

/** twin/commands/equipment.py and incidents.py */
export type Trouble = { seconds?: number | null } & (
  | { kind: "fault.switch"; switch: string }
  | { kind: "fault.axle_counter"; section: string }
  | { kind: "fault.stc"; area: string; part: string }
  | { kind: "fault.train"; train: string; part: string }
  | { kind: "fault.platform"; platform: string; part: string }
  | { kind: "fault.shed"; shed: string; part: string }
  | { kind: "fault.power"; supply: string }
  | { kind: "fault.asset"; asset: string }
  | { kind: "incident.train"; train: string; what: string; car: number }
  | { kind: "incident.fire" | "incident.flood"; sector: string }
  | { kind: "incident.obstacle"; section: string; what: string; offset_m?: number | null }
);

export interface FaultView {
  id: number;
  command: Trouble;
  until_t: number | null;
}

/** All that differs from automatic working with sound equipment. */
export interface Controls {
  manual_signals: string[];
  closed_signals: string[];
  blocked_signals: string[];
  /** Their lamp has failed. */
  dark_signals: string[];
  locked_switches: string[];
  blocked_switches: string[];
  undetected_switches: string[];
  authorised_switches: string[];
  switch_control: Record<string, SwitchControl>;
  blocked_sections: string[];
  /** They show occupied until their axle counter is reset. */
  disturbed_sections: string[];
  /** By section. */
  limits_kmh: Record<string, number>;
  stopped_platforms: string[];
  skipped_platforms: string[];
  /** By platform. */
  dwells_s: Record<string, number>;
  running_levels: Record<string, number>;
  /** Both sets of their computer have failed. */
  down_areas: string[];
  /** They can hand no train over. */
  cut_off_areas: string[];
  /** By area, where that is not the centre. */
  desks: Record<string, DeskName>;
  /** Under regulation by headway. */
  headway_s: number | null;
  trains_between: number;
  diversions: Diversion[];
}

export type Value = string | number | boolean | null;

export interface Alarm {
  id: number;
  code: string;
  level: 1 | 2 | 3;
  subject: string;
  day: number;
  t: number;
  params: Record<string, Value>;
  /** The alarm of which this one is a consequence. It may have ended first. */
  root?: number | null;
  acknowledged?: boolean;
  /** In seconds of the service day `day`. */
  shelved_until_t?: number | null;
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

export interface Frame extends Linked {
  type: "snapshot" | "frame";
  seq: number;
  sent_at: number;
  clock: {
    speed: number;
    paused: boolean;
    jumping: boolean;
    /** In a replay: this frame does not follow on from the last. */
    cut?: boolean;
    /** In a replay: the longest wait for the next frame, by the wall clock. */
    spacing_s?: number;
  };
  /** Changes with a jump back or a fresh start. */
  run: number;
  sandbox: SandboxView | null;
  shadow?: ShadowView | null;
  /** How much room the server's database has. */
  disk?: "ok" | "low" | "tight" | "full";
  line: string;
  day: number;
  t: number;
  /** Changes whenever today's timetable does. */
  plan: number;
  trains: TrainView[];
  switches: { id: string; position: number }[];
  proceed: string[];
  /** Of the signals that do not show red. */
  aspects: Record<string, Aspect>;
  routes: RouteView[];
  /** The segments locked in routes, and in overlaps. */
  locked: string[];
  overlaps: string[];
  /** Sections, as their axle counters show them. */
  occupied: string[];
  zones: Zone[];
  controls: Controls;
  /** Of the equipment, and incidents; the radio's are in its own report. */
  faults: FaultView[];
  held: string[];
  /** The networks and their parts that have failed. */
  radio_failed: string[];
  /** The cells that carry nothing, for whatever reason. */
  cells_down: string[];
  alarms: Alarm[];
  indicators: Indicators;
  /** Both only where a demand is given. */
  passengers?: PassengerTotals | null;
  stations?: StationCrowd[];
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
  release: null,
  next_mode: null,
  ato_mps: null,
  target_mps: null,
  target_m: null,
  stopping_m: 0,
  effort: 0,
  handle: null,
  door_permitted: false,
  departs_t: null,
  stop_m: null,
  skips: [],
  turns: false,
  located: true,
  reporting: true,
  failed: [],
  area: null,
  next_area: null,
  off_plan: false,
  sent: false,
  ordered_skips: [],
  section: null,
  berth: null,
  cab: 1,
  acceleration_mps2: 0,
  load: 0,
  passengers: null,
  wake_stage: null,
  work_state: null,
  state_ordered: false,
  maintenance: false,
  fam_lamp: false,
  lights: false,
  air_conditioning: false,
  air_off_cars: [],
  fresh_air: true,
  collector: true,
  traction_cut: false,
  notice: null,
  message: null,
  jogs: 0,
  requests: null,
  clearing: false,
  clear_ordered: false,
  switched: {},
  isolated_doors: [],
  shut_doors: [],
  inspecting: false,
  wash_due: false,
  special: false,
  in_weather_zone: false,
  sighted: null,
  sighted_m: null,
  perception_bypassed: false,
  evacuation: null,
  coupling: null,
} satisfies Partial<TrainView>;

export const ROUTE_DEFAULTS: Omit<RouteView, "id"> = {
  kind: "train",
  train: null,
  approach_locked: false,
  release_s: null,
};

export const CONTROL_DEFAULTS: Controls = {
  manual_signals: [],
  closed_signals: [],
  blocked_signals: [],
  dark_signals: [],
  locked_switches: [],
  blocked_switches: [],
  undetected_switches: [],
  authorised_switches: [],
  switch_control: {},
  blocked_sections: [],
  disturbed_sections: [],
  limits_kmh: {},
  stopped_platforms: [],
  skipped_platforms: [],
  dwells_s: {},
  running_levels: {},
  down_areas: [],
  cut_off_areas: [],
  desks: {},
  headway_s: null,
  trains_between: 3,
  diversions: [],
};

/** Null for a message of a type that this page does not know. */
export function parseFrame(text: string): Frame | null {
  const message: Frame = JSON.parse(text);
  return message.type === "snapshot" || message.type === "frame" ? withDefaults(message) : null;
}

export function withDefaults(message: Frame): Frame {
  return {
    ...message,
    trains: message.trains.map((train) => Object.assign({ ...TRAIN_DEFAULTS }, train)),
    routes: message.routes.map((route) => ({ ...ROUTE_DEFAULTS, ...route })),
    controls: { ...CONTROL_DEFAULTS, ...message.controls },
  };
}
