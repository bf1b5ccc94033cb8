/** Where a signal, a switch, a section, a sector or a supply section is in the world. */

import type { Matrix4, Vector3 } from "three";
import { doorwaysOf, longestIn, type Sector, sectionsOf } from "../../shared/line.ts";
import type { Subject } from "../../shared/selection.ts";
import { axesAt, type World } from "./world.ts";

/** From the joint at which a shed begins to its door. */
const DOOR_INSET_M = 5;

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
  const segment = longestIn(line, sectionsOf(line, { kind, id }));
  return segment ? at(segment.id, 0.5, true) : null;
}

/** Level axes in each doorway of a shed, facing out. */
export function doorwayAxes({ line, track }: World, shed: Sector): Matrix4[] {
  return doorwaysOf(line, shed).map(({ segment, atEnd }) => {
    const beam = track.beam(segment.id);
    const offset_m = atEnd ? beam.length_m - DOOR_INSET_M : DOOR_INSET_M;
    const out = beam.tangentAt(offset_m).multiplyScalar(atEnd ? 1 : -1);
    return axesAt(beam.pointAt(offset_m), out.setY(0));
  });
}
