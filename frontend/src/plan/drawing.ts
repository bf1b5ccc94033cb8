/** What the editor's graph shows, and what the pointer does on it. */

import { coupledLines } from "../diagram/coupled.ts";
import type { Drag, Tool } from "../diagram/gestures.ts";
import { type Point, stopAt, strokeAt } from "../diagram/hit.ts";
import type { Layout, Stroke } from "../diagram/layout.ts";
import { type Drawing, INK, type Lines, type Mark } from "../diagram/paint.ts";
import { term } from "../i18n/index.ts";
import { placeText, signedText } from "../shared/wording.ts";
import { startOf, type Trip } from "../timetable/trip.ts";
import { type Conflict, conflictText, timeText, tripText } from "../timetable/words.ts";
import type { Editor } from "./editor.ts";

const MARK_REACH_PX = 8;

export function byDirection(strokes: Stroke[]): Lines[] {
  return [
    { strokes: strokes.filter((stroke) => stroke.down), colour: INK.down, numbered: true },
    { strokes: strokes.filter((stroke) => !stroke.down), colour: INK.up, numbered: true },
  ];
}

/** On the line of the trip at fault, since a junction has a row in each of its bands. */
function markOf(editor: Editor, conflict: Conflict, look: Mark["look"]): Mark {
  const { layout, history } = editor;
  const trip = history.trips.peek().get(conflict.trips?.at(-1) ?? "");
  const index = conflict.station ? trip?.calls.findIndex((c) => c.station === conflict.station) : 0;
  const y = trip && layout.stroke(trip).stops[index ?? 0]?.y;
  return { t: conflict.time_s, y: y ?? layout.y(conflict.station ?? ""), look };
}

export function baseDrawing(editor: Editor): Drawing {
  const strokes = editor.trips.value.map((trip) => editor.layout.stroke(trip));
  const atFault = ({ id }: Stroke) => editor.conflictsOf.value.has(id);
  return {
    lines: [
      ...coupledLines(editor.layout, editor.trips.value),
      ...byDirection(strokes.filter((stroke) => !atFault(stroke))),
      { strokes: strokes.filter(atFault), colour: INK.conflict, numbered: true },
    ],
    marks: editor.conflicts.value.map((conflict) => markOf(editor, conflict, "conflict")),
  };
}

export function selectionDrawing(editor: Editor): Drawing {
  const strokes = (editor.preview.value ?? editor.selected.value).map((trip) =>
    editor.layout.stroke(trip),
  );
  const stops = strokes.length === 1 ? (strokes[0]?.stops ?? []) : [];
  const marks = stops.map(({ arrival_s, departure_s, y }, i): Mark => {
    return {
      t: (arrival_s + departure_s) / 2,
      y,
      look: i === editor.call.value ? "held" : "handle",
    };
  });
  // The selection must not hide its own conflicts.
  for (const { id } of editor.preview.value ? [] : strokes) {
    for (const conflict of editor.conflictsOf.value.get(id) ?? [])
      marks.push(markOf(editor, conflict, "conflict"));
  }
  if (editor.focus.value) marks.unshift(markOf(editor, editor.focus.value, "focus"));
  const width = strokes.length > 10 ? 1 : 2;
  return { lines: [{ strokes, colour: INK.chosen, width, linked: strokes.length === 1 }], marks };
}

function callText({ network }: Layout, trip: Trip, index: number): string {
  const call = network.complete(trip)[index];
  const times = new Set([call?.arrival_s, call?.departure_s].map(timeText));
  return `${trip.id} · ${placeText(network.line, call?.station ?? "")}\n${[...times].join(" – ")}`;
}

/** The departure of the trip or call in hand lands on a multiple of the snap, unless Alt is down. */
function dragOf(editor: Editor, held: Trip): Drag {
  const { layout, preview } = editor;
  const call = editor.call.value;
  const timeOf = (trip: Trip) =>
    call === null ? startOf(trip) : (layout.network.complete(trip)[call]?.departure_s ?? 0);
  const from_s = timeOf(held);
  let moved = () => editor.selected.value;
  return {
    move(by_s, { altKey, shiftKey }) {
      const snap_s = altKey ? 1 : editor.snap_s.value;
      moved = () => editor.moved(Math.round((from_s + by_s) / snap_s) * snap_s - from_s, shiftKey);
      preview.value = moved();
      const trip = preview.value.find(({ id }) => id === held.id) ?? held;
      const text =
        call === null ? tripText(layout.network.line, trip) : callText(layout, trip, call);
      return `${text}  (${signedText(timeOf(trip) - from_s)})`;
    },
    end(keep) {
      // Worked out again, in case somebody else's change came in during the drag.
      if (keep) editor.history.edit(moved());
      preview.value = null;
    },
  };
}

export function editingTool(editor: Editor, editable: boolean): Tool {
  const { layout, view } = editor;
  /** The selected trips come first, so that one can be picked out of a bundle. */
  const find = (point: Point): { trip: Trip; call: number | null } | null => {
    const among = (trips: Trip[]) =>
      strokeAt(
        view.scale.value,
        trips.map((trip) => layout.stroke(trip)),
        point,
      );
    const selected = among(editor.selected.value);
    const trip = editor.history.trips.value.get((selected ?? among(editor.trips.value))?.id ?? "");
    const alone = selected && editor.selected.value.length === 1;
    return trip ? { trip, call: alone ? stopAt(view.scale.value, selected, point) : null } : null;
  };
  let pressedTrip = false;
  return {
    describe(point) {
      const { x, y } = view.scale.value;
      const conflict = editor.conflicts.value.find(
        (conflict) =>
          Math.abs(x(conflict.time_s) - point.x) < MARK_REACH_PX &&
          Math.abs(y(markOf(editor, conflict, "conflict").y) - point.y) < MARK_REACH_PX,
      );
      if (conflict)
        return `${term("conflict", conflict.kind)}\n${conflictText(layout.network.line, conflict)}`;
      const found = find(point);
      if (!found) return null;
      return found.call === null
        ? tripText(layout.network.line, found.trip)
        : callText(layout, found.trip, found.call);
    },
    press(point, { ctrlKey, metaKey }) {
      const found = find(point);
      pressedTrip = found !== null;
      if (!found) return null;
      if (ctrlKey || metaKey) {
        editor.toggle(found.trip.id);
        return null;
      }
      editor.select(
        editor.ids.value.has(found.trip.id) ? editor.ids.value : [found.trip.id],
        found.call,
      );
      return editable ? dragOf(editor, found.trip) : null;
    },
    click() {
      if (!pressedTrip) editor.select([]);
    },
  };
}
