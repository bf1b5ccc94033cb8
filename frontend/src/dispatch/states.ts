/** What a frame says about one element of the line. */

import type { Frame, RouteView, SwitchControl } from "../shared/frame.ts";
import type { Interlocking } from "../shared/interlocking.ts";
import type { Segment } from "../shared/line.ts";

export type TrackState = "disturbed" | "occupied" | "locked" | "overlap" | "clear";
export type Lie = "normal" | "reverse" | "moving" | "undetected";

/** Gives the state of a segment. `lying` is false for a leg that its switch does not lead to. */
export function trackStates(frame: Frame): (segment: Segment, lying?: boolean) => TrackState {
  const disturbed = new Set(frame.controls.disturbed_sections);
  const occupied = new Set(frame.occupied);
  const locked = new Set(frame.locked);
  const overlaps = new Set(frame.overlaps);
  return ({ id, section }, lying = true) => {
    if (disturbed.has(section)) return "disturbed";
    if (occupied.has(section) && lying) return "occupied";
    if (locked.has(id)) return "locked";
    return overlaps.has(id) ? "overlap" : "clear";
  };
}

export function lieOf(frame: Frame, id: string): Lie {
  if (frame.controls.undetected_switches.includes(id)) return "undetected";
  const position = frame.switches.find((each) => each.id === id)?.position ?? 0;
  return position === 0 ? "normal" : position === 1 ? "reverse" : "moving";
}

export function controlOf(frame: Frame, id: string): SwitchControl {
  return frame.controls.switch_control[id] ?? "central";
}

export function deskOf(frame: Frame, area: string) {
  return frame.controls.desks[area] ?? "centre";
}

/** The locked route at each signal, until a train enters it. */
export function routesBySignal(frame: Frame, { routes }: Interlocking): Map<string, RouteView> {
  const locked = new Map(frame.routes.map((route) => [route.id, route]));
  return new Map(
    routes.flatMap(({ id, signal }) => {
      const route = locked.get(id);
      return route ? [[signal, route] as const] : [];
    }),
  );
}

/** The train that waits for this route to be set by hand. */
export function wantedBy({ trains }: Frame, route: string): string | undefined {
  return trains.find(
    ({ waiting }) => waiting?.blocker === "manual_routing" && waiting.subject === route,
  )?.id;
}
