/**
 * A line file gives no ground, so this makes one: a surface that keeps its distance below the
 * lowest beam nearby and rises into hills further off, with a valley for each river. Its
 * triangles grow with the distance.
 */

import Delaunator from "delaunator";
import { MathUtils, Vector3 } from "three";
import type { Track } from "../../shared/track.ts";
import { HEADROOM_M } from "./dimensions.ts";
import { KNOLL, type Park } from "./park.ts";
import { Grid, type Plan, planDistance, spread } from "./plan.ts";
import { noise } from "./random.ts";
import { BANK, type River } from "./rivers.ts";

const MARGIN_M = 45_000;
/** A row of vertices runs this far from the beams, so that distances are exact in between. */
const VERGE_M = 30;
/** Steeper than any beam, so that a beam is never taken for a flyover above itself. */
const STEEPEST = 0.072;
const VALLEY_M = 1400;

export interface Footing {
  height: number;
  /** To the nearest beam, and to the edge of the nearest water, in which it is negative. */
  distance_m: number;
  shore_m: number;
}

export class Ground {
  /** x, y, z of each vertex. */
  readonly positions: Float32Array;
  /** From each vertex to the nearest beam. */
  readonly distances_m: Float32Array;
  readonly shores_m: Float32Array;
  /** The height of each vertex before the rivers were dug, at which roads cross them. */
  readonly uncut: Float32Array;
  readonly triangles: Uint32Array;
  readonly halfedges: Int32Array;
  private readonly weights = [0, 0, 0];
  private lastEdge = 0;

  constructor(track: Track, plan: Plan, rivers: River[], park: Park | null) {
    const anchors = anchorsOf(track);
    const inland = (spot: Vector3) =>
      rivers.every((river) => river.shore(spot.x, spot.z) > 60) &&
      (!park || planDistance(spot, park.knoll) > KNOLL.radius_m);
    const spots = [
      ...corridorSpots(track, plan),
      ...rivers.flatMap(riverSpots),
      ...(park ? knollSpots(park) : []),
      ...countrySpots(track, anchors).filter(inland),
    ];
    this.distances_m = new Float32Array(spots.length);
    this.shores_m = new Float32Array(spots.length);
    this.uncut = new Float32Array(spots.length);
    spots.forEach((spot, i) => {
      const { level, distance_m } = levelAt(anchors, spot);
      const close = distance_m < 2.5 * VERGE_M;
      this.distances_m[i] = close ? plan.clearance(spot, distance_m + 1) : distance_m;
      let [shore_m, water] = [VALLEY_M, 0];
      for (const river of rivers) {
        const own_m = river.shore(spot.x, spot.z);
        if (own_m < shore_m) [shore_m, water] = [own_m, river.level];
      }
      const valley =
        (1 - MathUtils.smoothstep(shore_m, 30, Math.min(VALLEY_M, 60 + distance_m / 2))) *
        MathUtils.smoothstep(distance_m, VERGE_M, 120);
      const natural = level - HEADROOM_M + hillsAt(spot, distance_m);
      const knoll = park ? planDistance(spot, park.knoll) : Infinity;
      const uncut =
        MathUtils.lerp(natural, water + BANK.height_m, valley) +
        KNOLL.height_m * (1 - MathUtils.smoothstep(knoll, KNOLL.top_m, KNOLL.radius_m - 20));
      this.shores_m[i] = shore_m;
      this.uncut[i] = uncut;
      spot.y = MathUtils.lerp(water, uncut, MathUtils.clamp(shore_m / BANK.width_m, 0, 1));
    });
    this.positions = new Float32Array(spots.flatMap((spot) => spot.toArray()));
    const mesh = Delaunator.from(
      spots,
      (spot) => Math.fround(spot.x),
      (spot) => Math.fround(spot.z),
    );
    this.triangles = mesh.triangles;
    this.halfedges = mesh.halfedges;
  }

  private corner(edge: number, axis: number): number {
    return this.positions[3 * (this.triangles[edge] as number) + axis] as number;
  }

  /** The drawn surface at a spot. Quickest near the last call. */
  at(x: number, z: number): Footing {
    const { weights } = this;
    // Walk across the triangles towards the point.
    for (let steps = 0; steps < this.triangles.length; steps++) {
      let beyond = -1;
      for (let side = 0; side < 3; side++) {
        const a = this.lastEdge + side;
        const b = this.lastEdge + ((side + 1) % 3);
        const area =
          (this.corner(b, 2) - this.corner(a, 2)) * (x - this.corner(a, 0)) -
          (this.corner(b, 0) - this.corner(a, 0)) * (z - this.corner(a, 2));
        weights[(side + 2) % 3] = Math.max(area, 0);
        if (area < -1e-6) beyond = Math.max(beyond, this.halfedges[a] as number);
      }
      if (beyond < 0) break;
      this.lastEdge = beyond - (beyond % 3);
    }
    const total = weights.reduce((sum, weight) => sum + weight) || 1;
    const found = { height: 0, distance_m: 0, shore_m: 0 };
    weights.forEach((weight, i) => {
      const vertex = this.triangles[this.lastEdge + i] as number;
      found.height += (this.corner(this.lastEdge + i, 1) * weight) / total;
      found.shore_m += ((this.shores_m[vertex] as number) * weight) / total;
      found.distance_m += ((this.distances_m[vertex] as number) * weight) / total;
    });
    return found;
  }

  heightAt({ x, z }: Vector3): number {
    return this.at(x, z).height;
  }
}

/** Keeps the first of any spots that lie within `gap_m` of each other. */
function thinned(spots: Vector3[], gap_m: number): Vector3[] {
  const kept = new Grid<Vector3>(gap_m * 2);
  return spots.filter((spot) => {
    if (kept.around(spot, gap_m).some((other) => planDistance(spot, other) < gap_m)) return false;
    kept.add(spot, spot);
    return true;
  });
}

/** Points along the line, each lowered to the level of any beam that passes below it. */
function anchorsOf(track: Track): Vector3[] {
  const points = [...track.beams.values()].flatMap((beam) =>
    spread(0, beam.length_m, 10).map((offset_m) => beam.pointAt(offset_m)),
  );
  const grid = new Grid<Vector3>(100);
  for (const point of points) grid.add(point, point);
  return thinned(points, 28).map((anchor) => {
    const lows = grid.around(anchor, 150).map((p) => p.y + STEEPEST * planDistance(p, anchor));
    return anchor.clone().setY(Math.min(...lows));
  });
}

function levelAt(anchors: Vector3[], spot: Vector3): { level: number; distance_m: number } {
  let sum = 0;
  let weights = 0;
  let nearest = Infinity;
  for (const anchor of anchors) {
    const squared = (anchor.x - spot.x) ** 2 + (anchor.z - spot.z) ** 2;
    const soft = squared + 1600;
    const weight = 1 / (soft * soft);
    sum += anchor.y * weight;
    weights += weight;
    if (squared < nearest) nearest = squared;
  }
  return { level: sum / weights, distance_m: Math.sqrt(nearest) };
}

function hillsAt({ x, z }: Vector3, distance_m: number): number {
  const ranges = MathUtils.smoothstep(noise(x, z, 9100), -0.35, 0.3);
  const ridge = (size_m: number) => 1 - 2 * Math.hypot(noise(x, z, size_m), 0.07);
  const relief = Math.max(0, 0.75 * ridge(3700) + 0.3 * ridge(1490) + 0.2 * noise(x, z, 830));
  const mountains = MathUtils.smoothstep(distance_m, 900, 4200) * ranges * relief ** 1.6 * 900;
  return mountains + MathUtils.smoothstep(distance_m, 120, 900) * (noise(x, z, 710) + 0.2) * 26;
}

function corridorSpots(track: Track, plan: Plan): Vector3[] {
  const under: Vector3[] = [];
  const verge: Vector3[] = [];
  for (const beam of track.beams.values()) {
    // Close enough together that no triangle reaches past one track to the next.
    under.push(...spread(0, beam.length_m, 14).map((offset_m) => beam.pointAt(offset_m)));
    for (const offset_m of spread(0, beam.length_m, 22)) {
      const point = beam.pointAt(offset_m);
      const { x, z } = beam.tangentAt(offset_m);

      const end = offset_m === 0 || offset_m === beam.length_m;
      for (const turn of end ? spread(0, 2 * Math.PI, Math.PI / 8) : [Math.PI / 2, -Math.PI / 2]) {
        const angle = Math.atan2(z, x) + turn;
        const spot = new Vector3(Math.cos(angle), 0, Math.sin(angle))
          .multiplyScalar(VERGE_M)
          .add(point);
        if (plan.clearance(spot, VERGE_M) > VERGE_M - 1) verge.push(spot);
      }
    }
  }
  return [...thinned(under, 3.5), ...thinned(verge, 8)];
}

/** Rows along the middle, the water's edges and the banks, closest together at the bridge. */
function riverSpots(river: River): Vector3[] {
  const spots: Vector3[] = [];
  for (let down_m = river.from_m; down_m < river.to_m; ) {
    if (river.halfWidth(down_m) > 2) spots.push(river.spot(down_m, 0));
    for (const side of [-1, 1]) {
      for (const shore_m of [0, BANK.width_m, 40]) spots.push(river.spot(down_m, side, shore_m));
    }
    down_m += Math.min(150, 7 + Math.abs(down_m) / 28);
  }
  return spots;
}

function knollSpots({ knoll }: Park): Vector3[] {
  return spread(KNOLL.top_m, KNOLL.radius_m - 45, 22).flatMap((radius_m) =>
    spread(0, 2 * Math.PI, 0.45)
      .slice(1)
      .map((angle) => new Vector3().setFromCylindricalCoords(radius_m, angle, 0).add(knoll)),
  );
}

/** The middles of the squares of a quadtree that is finest near the line. */
function countrySpots(track: Track, anchors: Vector3[]): Vector3[] {
  const spots: Vector3[] = [];
  const sparse = thinned(anchors, 50);
  const split = (x: number, z: number, size_m: number): void => {
    const spot = new Vector3(x, 0, z);
    let squared = Infinity;
    for (const p of sparse) squared = Math.min(squared, (p.x - x) ** 2 + (p.z - z) ** 2);
    const distance_m = Math.sqrt(squared);
    const wanted_m = Math.max(Math.min(150 + distance_m / 9, 400), distance_m / 8);
    if (size_m > wanted_m) {
      for (const dx of [-1, 1]) {
        for (const dz of [-1, 1]) split(x + (dx * size_m) / 4, z + (dz * size_m) / 4, size_m / 2);
      }
    } else if (distance_m > 2.2 * VERGE_M) {
      spots.push(
        spot.add(new Vector3(noise(x, z, 37), 0, noise(z, x, 41)).multiplyScalar(size_m / 6)),
      );
    }
  };
  const extent = track.bounds.getSize(new Vector3());
  split(0, 0, 100 * 2 ** Math.ceil(Math.log2((Math.max(extent.x, extent.z) + 2 * MARGIN_M) / 100)));
  return spots;
}
