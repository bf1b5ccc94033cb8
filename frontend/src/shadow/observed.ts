/** What a shadow twin's frames say of the real line, and the words for it. */

import { t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";

/** twin/view.py. `gap_m` is how far the model's train is ahead of the vehicle. */
export interface Observation {
  state: "fresh" | "stale" | "unreported";
  vehicle?: string;
  age_s?: number;
  gap_m?: number;
}

export interface ShadowView {
  feed: "waiting" | "joining" | "live" | "lost";
  age_s: number | null;
  fresh: number;
  stale: number;
  unshown: string[];
}

/** All that a shadow twin takes: backend/live/desk.py. */
export function shadowTakes(kind: string): boolean {
  return kind.startsWith("alarm.") || kind === "plan.publish" || kind === "demand.set";
}

/** Whether a train is drawn where nobody has lately reported it. */
export function isUnsure({ observed }: TrainView): boolean {
  return Boolean(observed && observed.state !== "fresh");
}

/** What goes beside a train's name: the real vehicle's, if that differs, and any doubt. */
export function observedText({ id, observed }: TrainView): string {
  if (!observed) return "";
  const { state, vehicle = id } = observed;
  const words = [
    vehicle === id ? "" : `(${vehicle})`,
    state === "fresh" ? "" : t(`shadow.${state}`),
  ];
  return words.join(" ").trim();
}
