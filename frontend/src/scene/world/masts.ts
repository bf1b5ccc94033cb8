/** Where the masts stand, so that the scenery can keep clear of them. */

import { Vector3 } from "three";
import type { Cell, Line } from "../../shared/line.ts";
import type { Track } from "../../shared/track.ts";
import type { Ground } from "./ground.ts";
import { Grid, planDistance } from "./plan.ts";

/** The ground is generated, and may rise above an antenna far from the line. */
const SHORTEST_M = 10;

export interface Mast {
  id: string;
  foot: Vector3;
  antenna: Vector3;
  cells: Cell[];
}

export class Masts {
  readonly all: Mast[];
  private readonly feet = new Grid<Vector3>(100);

  constructor(line: Line, track: Track, ground: Ground) {
    this.all = line.sites.map(({ id, east_m, north_m, level_m }) => {
      const antenna = new Vector3(east_m, level_m, -north_m).sub(track.origin);
      const foot = antenna.clone().setY(ground.heightAt(antenna));
      antenna.y = Math.max(antenna.y, foot.y + SHORTEST_M);
      this.feet.add(foot, foot);
      return { id, foot, antenna, cells: line.cells.filter(({ site }) => site === id) };
    });
  }

  get(id: string): Mast | undefined {
    return this.all.find((mast) => mast.id === id);
  }

  within(x: number, z: number, radius_m: number): boolean {
    const spot = new Vector3(x, 0, z);
    return this.feet.around(spot, radius_m).some((foot) => planDistance(foot, spot) < radius_m);
  }
}
