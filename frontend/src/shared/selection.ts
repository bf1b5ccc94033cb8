/** What is selected. It stands in the address as `?select=KIND:ID`, and a desk's windows share it. */

import { effect, type Signal } from "@preact/signals";
import type { Line } from "./line.ts";

const KINDS = [
  "train",
  "station",
  "site",
  "platform",
  "section",
  "signal",
  "switch",
  "area",
  "sector",
  "supply",
] as const;

export interface Subject {
  kind: (typeof KINDS)[number];
  id: string;
}

export function subjectText({ kind, id }: Subject): string {
  return `${kind}:${id}`;
}

export function parseSubject(text: string | null): Subject | null {
  const kind = KINDS.find((kind) => text?.startsWith(`${kind}:`));
  const id = kind && text?.slice(kind.length + 1);
  return kind && id ? { kind, id } : null;
}

export function isSubject(subject: Subject | null, kind: Subject["kind"], id: string): boolean {
  return subject?.kind === kind && subject.id === id;
}

/** What to show for the id of a train, a platform, a station, a cell or a site. */
export function subjectOf(line: Line, id: string): Subject | null {
  if (line.trains.some((train) => train.id === id)) return { kind: "train", id };
  const site = line.cells.find((cell) => cell.id === id)?.site ?? id;
  if (line.sites.some(({ id }) => id === site)) return { kind: "site", id: site };
  const station = line.platforms.find((platform) => platform.id === id)?.station ?? id;
  return line.stations.some(({ id }) => id === station) ? { kind: "station", id: station } : null;
}

/** The 3D scene shows a platform as its station. */
export function inScene(line: Line, subject: Subject | null): Subject | null {
  const platform =
    subject?.kind === "platform" && line.platforms.find(({ id }) => id === subject.id);
  return platform ? { kind: "station", id: platform.station } : subject;
}

const unshared = new WeakSet<Subject>();

/** Marks a choice that the page made by itself, which the address and other windows ignore. */
export function byDefault(subject: Subject | null): Subject | null {
  if (subject) unshared.add(subject);
  return subject;
}

/** Starts `selection` from the address, and keeps it in step with that and the other windows. */
export function shareSelection(twin: string, selection: Signal<Subject | null>): void {
  const channel = new BroadcastChannel(`beamtwin.selection.${twin}`);
  let known = new URLSearchParams(location.search).get("select");
  selection.value = parseSubject(known);
  channel.onmessage = ({ data }) => {
    known = data;
    selection.value = parseSubject(data);
  };
  effect(() => {
    const subject = selection.value;
    if (subject && unshared.has(subject)) return;
    const text = subject && subjectText(subject);
    const address = new URL(location.href);
    if (text) address.searchParams.set("select", text);
    else address.searchParams.delete("select");
    history.replaceState(history.state, "", address);
    if (text !== known) channel.postMessage(text);
    known = text;
  });
}
