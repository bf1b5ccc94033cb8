/** The editor's keyboard shortcuts. */

import type { Editor } from "./editor.ts";

function actionFor(
  editor: Editor,
  editable: boolean,
  event: KeyboardEvent,
): (() => void) | undefined {
  const name = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + event.key.toLowerCase();
  const selecting = editor.selected.value.length > 0;
  const nudge = (sign: number) => () => {
    if (selecting && editable)
      editor.history.edit(editor.moved(sign * editor.snap_s.value, event.shiftKey));
    else editor.view.pan(-sign * 80, 0);
  };
  const neighbour = (step: number) => () => {
    const trips = editor.trips.value;
    const trip = trips[trips.findIndex(({ id }) => editor.ids.value.has(id)) + step];
    if (trip) editor.show([trip.id]);
  };
  const looking: Record<string, () => void> = {
    arrowleft: nudge(-1),
    arrowright: nudge(1),
    arrowup: neighbour(-1),
    arrowdown: neighbour(1),
    escape: () => editor.select([]),
    "Ctrl+a": () => editor.select(editor.history.trips.value.keys()),
  };
  const editing: Record<string, () => void> = {
    "Ctrl+z": () => editor.step(event.shiftKey ? "redo" : "undo"),
    "Ctrl+y": () => editor.step("redo"),
    "Ctrl+d": () => selecting && editor.copy(),
    delete: () => editor.remove(),
    backspace: () => editor.remove(),
  };
  return looking[name] ?? (editable ? editing[name] : undefined);
}

export function handleKey(editor: Editor, editable: boolean, event: KeyboardEvent): void {
  const typing = event.target instanceof Element && event.target.closest("input, select, dialog");
  if (typing || event.altKey || event.defaultPrevented || editor.preview.value) return;
  const action = actionFor(editor, editable, event);
  if (!action) return;
  event.preventDefault();
  action();
}
