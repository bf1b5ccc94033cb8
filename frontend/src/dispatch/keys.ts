/** The keys of the diagram, while it has the focus. */

import type { Frame } from "../shared/frame.ts";
import { isSubject } from "../shared/selection.ts";
import { step } from "./finding.ts";
import type { Point } from "./layout/plane.ts";
import type { Workstation } from "./workstation.ts";

const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const PAN_PX = 120;
export const ZOOM_STEP = 1.4;

/** Returns whether the key meant anything. */
export function press(station: Workstation, frame: Frame, event: KeyboardEvent): boolean {
  const { desk, chart, camera } = station;
  const { key, shiftKey } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return false;
  const selection = desk.selection.peek();
  const at = station.selected();
  const arrow = ARROWS[key];
  if (arrow && shiftKey) {
    camera.panBy(arrow[0] * PAN_PX, arrow[1] * PAN_PX);
  } else if (arrow) {
    // A train stands on other marks and moves off them, so it has a key of its own.
    const marks = chart.marks(frame).filter(({ subject }) => subject.kind !== "train");
    desk.selection.value = step(marks, at ?? camera.middle(), arrow) ?? selection;
  } else if (key.toLowerCase() === "t") {
    const awake = frame.trains.filter(({ activity }) => activity !== "asleep");
    const now = awake.findIndex(({ id }) => isSubject(selection, "train", id));
    const next = awake.at((shiftKey ? Math.max(now, 0) - 1 : now + 1) % awake.length);
    if (next) desk.selection.value = { kind: "train", id: next.id };
  } else if (key === "Enter" || key === "ContextMenu" || (key === "F10" && shiftKey)) {
    if (at) camera.reveal(at);
    const [x, y] = camera.onScreen(at ?? camera.middle());
    station.openMenu(selection?.kind === "site" ? null : selection, [x + 12, y + 12]);
  } else if (key === "+" || key === "=") {
    camera.zoomBy(ZOOM_STEP, at);
  } else if (key === "-") {
    camera.zoomBy(1 / ZOOM_STEP, at);
  } else if (key === "0") {
    camera.fit();
  } else if (key === "Escape" && !station.start.peek()) {
    desk.selection.value = null;
  } else {
    return false;
  }
  return true;
}
