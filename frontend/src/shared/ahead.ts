/** What lies ahead of a train: along its authority, and beyond that on every way that it may take. */

import type { TrainView } from "./frame.ts";
import type { Line, Segment } from "./line.ts";

/** A train further ahead than this is no partner. */
const REACH_M = 8000;

/** A segment that is passed in one direction, and entered this far from the train's front. */
interface Pass {
  segment: Segment;
  direction: 1 | -1;
  from_m: number;
}

function into({ segment, direction }: Omit<Pass, "from_m">, offset_m: number): number {
  return direction === 1 ? offset_m : segment.length_m - offset_m;
}

function onward(line: Line, { segment, direction, from_m }: Pass, authority: string[]): Pass[] {
  const node = direction === 1 ? segment.end : segment.start;
  const toe = line.switches.find(({ id }) => id === node)?.toe;
  const all = line.segments
    .filter((next) => next !== segment && (next.start === node || next.end === node))
    .filter((next) => !toe || toe === segment.id || toe === next.id)
    .map((next): Pass => {
      const direction = next.start === node ? 1 : -1;
      return { segment: next, direction, from_m: from_m + segment.length_m };
    });
  const authorised = all.filter((pass) => authority.includes(pass.segment.id));
  const usual = ({ segment, direction }: Pass) =>
    segment.traffic !== (direction === 1 ? "backward" : "forward");
  return authorised.length ? authorised : all.filter(usual);
}

/** The nearest first. No way is followed beyond a pass that `ends` it. */
function passesOf(line: Line, train: TrainView, ends: (pass: Pass) => boolean): Pass[] {
  const segment = line.segments.find(({ id }) => id === train.track);
  if (!segment) return [];
  const here = { segment, direction: train.direction };
  const passes = [{ ...here, from_m: -into(here, train.offset_m) }];
  const seen = new Set([segment]);
  for (const pass of passes) {
    if (ends(pass)) continue;
    for (const next of onward(line, pass, train.ahead)) {
      if (!seen.has(next.segment)) passes.push(next);
      seen.add(next.segment);
    }
  }
  return passes.sort((a, b) => a.from_m - b.from_m);
}

/** The next train on each way, unless that faces the other way. */
export function trainsAhead(
  line: Line,
  trains: readonly TrainView[],
  train: TrainView,
): TrainView[] {
  const firstOn = (pass: Pass) =>
    trains
      .filter(({ track }) => track === pass.segment.id)
      .filter(({ id, offset_m }) => id !== train.id && pass.from_m + into(pass, offset_m) > 0)
      .sort((a, b) => into(pass, a.offset_m) - into(pass, b.offset_m))[0];
  return passesOf(line, train, (pass) => pass.from_m > REACH_M || Boolean(firstOn(pass))).flatMap(
    (pass) => {
      const found = firstOn(pass);
      return found?.direction === pass.direction ? found : [];
    },
  );
}

/** With the one that its front is on. */
export function segmentsAhead(line: Line, train: TrainView): string[] {
  return passesOf(line, train, () => false).map(({ segment }) => segment.id);
}
