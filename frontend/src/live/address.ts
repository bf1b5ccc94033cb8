/** The camera, its subject and the layers stand in the page's address. */

import { effect, untracked } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { parseQuery, queryOf } from "../scene/view.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import {
  byDefault,
  parseSubject,
  type Subject,
  subjectOf,
  subjectText,
} from "../shared/selection.ts";
import { showAsset } from "./asset.ts";

/** Browsers refuse an address that changes many times a second. */
const SETTLE_MS = 500;

/** Areas are not in the line, and are taken on trust. */
function exists(line: Line, { kind, id }: Subject): boolean {
  if (kind === "area") return true;
  if (kind === "section") return line.segments.some(({ section }) => section === id);
  const list =
    kind === "switch" ? "switches" : kind === "supply" ? "supplies" : (`${kind}s` as const);
  return line[list].some((each) => each.id === id);
}

/** Starts from the address, and once the user has changed the view, keeps it there. */
export function followAddress(control: SceneControl, desk: Desk): () => void {
  const { view, problems } = parseQuery(location.search);
  const [problem] = problems;
  if (problem) desk.notice.value = () => t("scene.bad_address", { ...problem });
  control.set(view);
  void showAsset(control, desk);
  const named = parseSubject(view.subject ?? null);
  const bare = new URLSearchParams(location.search).get("show");
  let opened = false;
  let touched = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const open = (line: Line) => {
    opened = true;
    if (named && !exists(line, named)) {
      desk.notice.value = () => t("scene.bad_subject", { subject: subjectText(named) });
    } else if (named && !desk.selection.value) control.mark(byDefault(named));
    else if (bare) desk.selection.value ??= byDefault(subjectOf(line, bare));
  };
  const write = () => {
    const address = new URL(location.href);
    for (const [name, value] of Object.entries(queryOf(control.view.peek()))) {
      if (value === null) address.searchParams.delete(name);
      else address.searchParams.set(name, value);
    }
    history.replaceState(history.state, "", address);
  };
  const stops = [
    effect(() => {
      const line = desk.feed.line.value;
      if (line && !opened) untracked(() => open(line));
    }),
    control.onUserMove(() => {
      touched = true;
    }),
    control.view.subscribe(() => {
      clearTimeout(timer);
      if (touched) timer = setTimeout(write, SETTLE_MS);
    }),
    () => clearTimeout(timer),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
