/** The line seen from above: which beams pass near a point. */

import { MathUtils, Vector3 } from "three";
import type { Beam, Track } from "../../shared/track.ts";

const CELL_M = 40;
const CHORD_M = 10;

/** The point of a beam that is nearest in plan. */
export interface Nearest {
  beam: Beam;
  offset_m: number;
  point: Vector3;
  distance_m: number;
}

interface Chord {
  beam: Beam;
  from_m: number;
  to_m: number;
  a: Vector3;
  b: Vector3;
}

/** Evenly spaced values from `from` to `to`, both included, at most `step` apart. */
export function spread(from: number, to: number, step: number): number[] {
  const count = Math.max(1, Math.ceil(Math.abs(to - from) / step - 1e-9));
  return Array.from({ length: count + 1 }, (_, i) => MathUtils.lerp(from, to, i / count));
}

export function planDistance(a: Vector3, b: Vector3): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.z - b.z) ** 2);
}

/** Items filed by the square of the plan in which they lie. */
export class Grid<T> {
  private readonly cells = new Map<number, T[]>();
  private readonly cell_m: number;

  constructor(cell_m: number) {
    this.cell_m = cell_m;
  }

  add({ x, z }: Vector3, item: T): void {
    const key = cellKey(Math.floor(x / this.cell_m), Math.floor(z / this.cell_m));
    const cell = this.cells.get(key);
    if (cell) cell.push(item);
    else this.cells.set(key, [item]);
  }

  cell(column: number, row: number): T[] {
    return this.cells.get(cellKey(column, row)) ?? [];
  }

  /** The items of each square that has any. */
  filled(): Iterable<T[]> {
    return this.cells.values();
  }

  /** Every item within the radius, and some beyond it. */
  around({ x, z }: Vector3, radius_m: number): T[] {
    const found: T[] = [];
    const index = (value: number) => Math.floor(value / this.cell_m);
    for (let column = index(x - radius_m); column <= index(x + radius_m); column++) {
      for (let row = index(z - radius_m); row <= index(z + radius_m); row++) {
        found.push(...this.cell(column, row));
      }
    }
    return found;
  }
}

export function cellKey(column: number, row: number): number {
  return column * 32768 + row;
}

export class Plan {
  private readonly chords = new Grid<Chord>(CELL_M);

  constructor(track: Track) {
    for (const beam of track.beams.values()) {
      const offsets = spread(0, beam.length_m, CHORD_M / 2);
      offsets.slice(1).forEach((to_m, i) => {
        const from_m = offsets[i] as number;
        const a = beam.pointAt(from_m);
        this.chords.add(a, { beam, from_m, to_m, a, b: beam.pointAt(to_m) });
      });
    }
  }

  /** One entry for each beam that comes within the radius. */
  near(spot: Vector3, radius_m: number): Nearest[] {
    const found = new Map<Beam, Nearest>();
    for (const { beam, from_m, to_m, a, b } of this.chords.around(spot, radius_m + CHORD_M)) {
      const dx = b.x - a.x;
      const dz = b.z - a.z;
      const along = ((spot.x - a.x) * dx + (spot.z - a.z) * dz) / (dx * dx + dz * dz || 1);
      const share = MathUtils.clamp(along, 0, 1);
      const distance_m = Math.sqrt(
        (a.x + dx * share - spot.x) ** 2 + (a.z + dz * share - spot.z) ** 2,
      );
      if (distance_m >= (found.get(beam)?.distance_m ?? radius_m)) continue;
      const point = new Vector3().lerpVectors(a, b, share);
      found.set(beam, { beam, offset_m: MathUtils.lerp(from_m, to_m, share), point, distance_m });
    }
    return [...found.values()];
  }

  /** The distance to the nearest beam, or the radius if there is none within it. */
  clearance(spot: Vector3, radius_m: number): number {
    return Math.min(radius_m, ...this.near(spot, radius_m).map((found) => found.distance_m));
  }
}
