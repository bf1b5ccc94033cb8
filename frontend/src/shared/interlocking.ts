/** What the twin derives from its line: STC areas, the route table and the changes of mode. */

import { get } from "./api.ts";
import type { Aspect, Frame, Mode } from "./frame.ts";
import { type Line, tablesPath } from "./line.ts";
import { useLoaded } from "./loading.ts";

/** A depot has no stations. */
export interface Area {
  id: string;
  stations: string[];
  sections: string[];
}

export interface Route {
  id: string;
  signal: string;
  /** A signal or a buffer stop. */
  exit: string;
  segments: string[];
  switches: Record<string, "normal" | "reverse">;
}

export interface Transition {
  from: Mode;
  to: Mode;
  /** A moving train is braked first. */
  at_rest: boolean;
}

export interface Interlocking {
  areas: Area[];
  routes: Route[];
  transitions: Transition[];
}

/** What a signal shows to the eye. The frame's `aspects` are what the interlocking calls for. */
export function aspectOf({ aspects, controls }: Frame, signal: string): Aspect {
  return controls.dark_signals.includes(signal) ? "dark" : (aspects[signal] ?? "red");
}

/** Null until it has been read, and read anew when the line changes. */
export function useInterlocking(twin: string, line: Line | null): Interlocking | null {
  return useLoaded(
    () => line && get<Interlocking>(`${tablesPath(twin, line)}/interlocking`),
    [twin, line?.id, line?.segments.map(({ id }) => id), line?.signals],
  );
}
