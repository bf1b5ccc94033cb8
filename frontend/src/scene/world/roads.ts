/** The road that runs round the line, on both sides of it, and over its rivers. */

import { Vector3 } from "three";
import type { Ground } from "./ground.ts";
import { planDistance } from "./plan.ts";

/** From the nearest beam to the middle of the road, and from there to its kerb. */
export const ROAD = { away_m: 17.5, halfWidth_m: 3.5, step_m: 8 };
const SHORTEST_M = 500;

/** Points round a loop, about `ROAD.step_m` apart, with the line on their left. */
export type Road = Vector3[];

function evened(loop: Vector3[]): Road {
  const gaps = loop.map((point, i) => planDistance(point, loop[(i + 1) % loop.length] as Vector3));
  const length_m = gaps.reduce((sum, gap_m) => sum + gap_m);
  if (length_m < SHORTEST_M) return [];
  const count = Math.round(length_m / ROAD.step_m);
  const road: Road = [];
  let run_m = 0;
  gaps.forEach((gap_m, i) => {
    const next = loop[(i + 1) % loop.length] as Vector3;
    while (road.length < count && (road.length * length_m) / count < run_m + gap_m) {
      const share = ((road.length * length_m) / count - run_m) / gap_m;
      road.push(new Vector3().lerpVectors(loop[i] as Vector3, next, share));
    }
    run_m += gap_m;
  });
  return road;
}

/** The ground paints the road along a contour of its distance from the line. This follows it. */
export function planRoads(ground: Ground): Road[] {
  const { triangles, halfedges, distances_m, positions, uncut } = ground;
  const next = (edge: number) => (edge % 3 === 2 ? edge - 2 : edge + 1);
  const beyond = (edge: number) => (distances_m[triangles[edge] as number] as number) - ROAD.away_m;
  const leaves = (edge: number) => beyond(edge) < 0 && beyond(next(edge)) >= 0;
  const corner = (edge: number) => {
    const vertex = triangles[edge] as number;
    return new Vector3().fromArray(positions, 3 * vertex).setY(uncut[vertex] as number);
  };
  const passed = new Uint8Array(triangles.length);
  const roads: Road[] = [];
  for (let first = 0; first < triangles.length; first++) {
    if (passed[first] || !leaves(first)) continue;
    const loop: Vector3[] = [];
    for (let edge = first; edge >= 0 && !passed[edge]; ) {
      passed[edge] = 1;
      const share = beyond(edge) / (beyond(edge) - beyond(next(edge)));
      loop.push(corner(edge).lerp(corner(next(edge)), share));
      const facing = halfedges[edge] as number;
      edge = facing < 0 ? -1 : leaves(next(facing)) ? next(facing) : next(next(facing));
    }
    roads.push(evened(loop.reverse()));
  }
  return roads.filter((road) => road.length > 0);
}

/** The point with this number, counted on round the loop. */
export function roadPoint(road: Road, index: number): Vector3 {
  return road[((index % road.length) + road.length) % road.length] as Vector3;
}
