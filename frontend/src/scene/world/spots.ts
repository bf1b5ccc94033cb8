/** Where a signal, a switch or a section is in the world. */

import type { Vector3 } from "three";
import type { Subject } from "../../shared/selection.ts";
import type { World } from "./world.ts";

/** A point of a beam, and the way in which a train approaches it. */
export interface Spot {
  point: Vector3;
  along: Vector3;
}

export function spotOf({ line, track }: World, { kind, id }: Subject): Spot | null {
  const at = (segment: string, share: number, forward: boolean): Spot => {
    const beam = track.beam(segment);
    const along = beam.tangentAt(share * beam.length_m).multiplyScalar(forward ? 1 : -1);
    return { point: beam.pointAt(share * beam.length_m), along };
  };
  const signal = kind === "signal" && line.signals.find((each) => each.id === id);
  if (signal) {
    const forward = signal.direction === "forward";
    return at(signal.segment, forward ? 1 : 0, forward);
  }
  const toe = kind === "switch" && line.switches.find((each) => each.id === id)?.toe;
  if (toe) {
    const forward = track.beam(toe).segment.end === id;
    return at(toe, forward ? 1 : 0, forward);
  }
  const segment = kind === "section" && line.segments.find(({ section }) => section === id);
  return segment ? at(segment.id, 0.5, true) : null;
}
