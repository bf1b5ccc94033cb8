/** What the scene shows, as small plain JSON that can stand in an address or go to another screen. */

import type { Carrier } from "../shared/radio.ts";
import { parseSubject } from "../shared/selection.ts";

export const CAMERAS = ["overview", "orbit", "chase", "cab", "platform"] as const;
export const OVERLAYS = [
  "authority",
  "braking",
  "routes",
  "limits",
  "zones",
  "power",
  "coverage",
  "links",
  "masts",
  "alarms",
  "names",
] as const;
const CARRIERS: readonly Carrier[] = ["best", "A", "B"];

export type CameraName = (typeof CAMERAS)[number];
export type Overlay = (typeof OVERLAYS)[number];

/**
 * Where the user has put the camera. `tilt` counts from straight above and `bearing` from the
 * south, or from the heading of a train that is followed. In the cab and on a platform they turn
 * the head, and `range_m` zooms.
 */
export interface Pose {
  range_m: number;
  tilt: number;
  bearing: number;
  /** Of a camera without a subject. */
  target?: [number, number, number];
}

export interface Viewpoint {
  camera: CameraName;
  /** Such as `train:T01`. */
  subject: string | null;
  /** Null for the camera's own framing, which suits each screen. */
  pose: Pose | null;
}

export interface View extends Viewpoint {
  selected: string | null;
  layers: Overlay[];
  /** The network whose coverage is drawn. */
  carrier: Carrier;
}

export const USUAL_LAYERS: Overlay[] = [
  "authority",
  "braking",
  "zones",
  "masts",
  "alarms",
  "names",
];

export interface Problem {
  field: keyof View;
  value: string;
  expected: string;
}

const FARTHEST_M = 1e7;

function isPose(value: unknown): boolean {
  const { range_m, tilt, bearing, target = [0, 0, 0] } = Object(value);
  return (
    Array.isArray(target) &&
    target.length === 3 &&
    [range_m, tilt, bearing, ...target].every(
      (number) => typeof number === "number" && Math.abs(number) < FARTHEST_M,
    ) &&
    range_m > 0 &&
    tilt >= 0 &&
    tilt <= Math.PI
  );
}

function among(names: readonly string[]): (value: unknown) => boolean {
  return (value) => names.includes(value as string);
}

const SUBJECT: Rule = [
  (value) => value === null || (typeof value === "string" && parseSubject(value) !== null),
  "train:ID, station:ID, platform:ID, …",
];

type Rule = [accepts: (value: unknown) => boolean, expected: string];

const RULES: Record<keyof View, Rule> = {
  camera: [among(CAMERAS), CAMERAS.join(", ")],
  subject: SUBJECT,
  pose: [(value) => value === null || isPose(value), "range_m,tilt,bearing[,x,y,z]"],
  selected: SUBJECT,
  layers: [(value) => Array.isArray(value) && value.every(among(OVERLAYS)), OVERLAYS.join(", ")],
  carrier: [among(CARRIERS), CARRIERS.join(", ")],
};

/** The sound fields of a view that came from outside, and what is wrong with the others. */
export function parseView(given: unknown): { view: Partial<View>; problems: Problem[] } {
  const view: Record<string, unknown> = {};
  const problems: Problem[] = [];
  for (const [field, [accepts, expected]] of Object.entries(RULES) as [keyof View, Rule][]) {
    const value = Object(given)[field];
    if (value === undefined) continue;
    if (accepts(value)) view[field] = value;
    else problems.push({ field, value: String(value), expected });
  }
  return { view, problems };
}

/** `?camera=orbit&subject=train:T01&layers=authority,braking&carrier=A&pose=80,1.2,0.5` */
export function parseQuery(query: string): ReturnType<typeof parseView> {
  const { camera, subject, layers, carrier, pose } = Object.fromEntries(new URLSearchParams(query));
  const [range_m, tilt, bearing, ...target] = pose?.split(",").map(Number) ?? [];
  const numbers = { range_m, tilt, bearing, ...(target.length ? { target } : {}) };
  return parseView({
    camera,
    subject,
    carrier,
    layers: layers?.split(",").filter(Boolean),
    pose: pose !== undefined && isPose(numbers) ? numbers : pose,
  });
}

/** The parameters of an address. Those that are null go without saying. */
export function queryOf(view: View): Record<string, string | null> {
  const { camera, subject, pose, layers, carrier } = view;
  return {
    camera: camera === "orbit" ? null : camera,
    subject: subject === view.selected && camera === "orbit" && !pose ? null : subject,
    pose: pose && [pose.range_m, pose.tilt, pose.bearing, ...(pose.target ?? [])].join(),
    layers: layers.join() === USUAL_LAYERS.join() ? null : layers.join(),
    carrier: carrier === "best" ? null : carrier,
  };
}
