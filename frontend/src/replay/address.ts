/** The replayed moment stands in the page's address, and in its links to the other views. */

import { signal } from "@preact/signals";

/** What follows a twin's address in each view that can replay. */
const REPLAYING_VIEWS = [
  "",
  "/diagram",
  "/operation",
  "/cab",
  "/alarms",
  "/log",
  "/graph",
  "/network",
];

/** `replay` is a recording's id, or a run's and its day with a dot between them. */
export interface Place {
  replay: string;
  at?: string;
  alarm?: string;
}

const here = signal<Place | null>(null);

export function canReplay(path = location.pathname.replace(/^\/twins\/[^/]+/, "")): boolean {
  return REPLAYING_VIEWS.includes(path);
}

/** What a link to this view needs in order to stay at the replayed moment. */
export function carriedTo(path: string): Place | null {
  return canReplay(path) ? here.value : null;
}

export function placeInAddress(): Place | null {
  const { replay, at, alarm } = Object.fromEntries(new URLSearchParams(location.search));
  return replay && canReplay() ? { replay, at, alarm } : null;
}

export function writePlace(place: Place | null): void {
  const address = new URL(location.href);
  for (const name of ["replay", "at", "alarm"] as const) {
    if (place?.[name]) address.searchParams.set(name, place[name]);
    else address.searchParams.delete(name);
  }
  history.replaceState(history.state, "", address);
  here.value = place;
}
