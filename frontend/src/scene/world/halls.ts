/** Stabling berths that lie side by side or end to end share one hall. */

import { Box3, type Matrix4, Vector3 } from "three";
import { axesOn, type World } from "./world.ts";

/** How far a hall reaches beyond a berth, and how near another must be to join it. */
const ROOM = new Vector3(8, 0.5, 3.4);
const JOINS = new Vector3(30, 0, 5);

export interface Hall {
  axes: Matrix4;
  /** In those axes: its floor plan, and the z of each beam in it. */
  box: Box3;
  roads: number[];
}

export function planHalls({ line, track }: World): Hall[] {
  const left = new Set(line.berths.filter(({ kind }) => kind === "stabling"));
  const halls: Hall[] = [];
  for (const first of left) {
    const axes = axesOn(track.beam(first.segment), first.from_m);
    const inverse = axes.clone().invert();
    const hall: Hall = { axes, box: new Box3(), roads: [] };
    for (let before = 0; before !== left.size; ) {
      before = left.size;
      for (const berth of left) {
        const [a, b] = [berth.from_m, berth.to_m].map((offset_m) =>
          track.beam(berth.segment).pointAt(offset_m).applyMatrix4(inverse),
        ) as [Vector3, Vector3];
        const own = new Box3().setFromPoints([a, b]).expandByVector(ROOM);
        const joins =
          Math.abs(a.z - b.z) < 0.5 && own.clone().expandByVector(JOINS).intersectsBox(hall.box);
        if (berth !== first && !joins) continue;
        left.delete(berth);
        hall.box.union(own);
        if (hall.roads.every((z) => Math.abs(z - a.z) > 1)) hall.roads.push(a.z);
      }
    }
    halls.push(hall);
  }
  return halls;
}
