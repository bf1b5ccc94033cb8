/** Scenery that is made square by square as the camera comes near, and drawn as instances. */

import {
  type BufferGeometry,
  type Color,
  Group,
  type Material,
  type Matrix4,
  Sphere,
  Vector3,
} from "three";
import type { Sight } from "../layer.ts";
import type { Ground } from "../world/ground.ts";
import { cellKey } from "../world/plan.ts";
import { Batch } from "./batch.ts";

export interface Item {
  matrix: Matrix4;
  colour?: Color;
}

/** How an item is drawn up to a distance. */
export interface Detail {
  geometry: BufferGeometry;
  reach_m: number;
  capacity: number;
  shadows: boolean;
}

interface Cell {
  bounds: Sphere;
  items?: Item[];
}

export interface Recipe {
  cell_m: number;
  material: Material;
  /** From the nearest to the furthest. */
  details: Detail[];
  /** Must give the same items each time. */
  itemsIn(column: number, row: number): Item[];
}

const KEPT_CELLS = 6000;
/** Making squares may take this long in one frame; the rest wait for the next. */
const BUDGET_MS = 6;

export class Scatter extends Group {
  private readonly recipe: Recipe;
  private readonly ground: Ground;
  private readonly batches: Batch[];
  private readonly cells = new Map<number, Cell>();
  private shown = "";
  private updatedMs = 0;

  constructor(ground: Ground, recipe: Recipe) {
    super();
    this.ground = ground;
    this.recipe = recipe;
    this.batches = recipe.details.map(({ geometry, capacity, shadows }) => {
      const batch = new Batch(geometry, recipe.material, capacity);
      batch.castShadow = shadows;
      batch.receiveShadow = shadows;
      return batch;
    });
    this.add(...this.batches);
  }

  update({ camera, frustum, quality }: Sight): void {
    const { cell_m, details } = this.recipe;
    const eye = camera.position;
    const reach_m = (details.at(-1) as Detail).reach_m * quality.reach;
    // Where frames are slow anyway, a larger share of each goes into filling the view.
    const deadlineMs =
      performance.now() +
      Math.max(BUDGET_MS, Math.min(200, (performance.now() - this.updatedMs) / 5));
    this.updatedMs = performance.now();
    if (this.cells.size > KEPT_CELLS) this.cells.clear();
    const seen: { key: number; items: Item[]; detail: number; distance_m: number }[] = [];
    const index = (value: number) => Math.floor(value / cell_m);
    const aloft = eye.y - this.ground.heightAt(eye) > reach_m + cell_m;
    for (
      let column = index(eye.x - reach_m);
      !aloft && column <= index(eye.x + reach_m);
      column++
    ) {
      for (let row = index(eye.z - reach_m); row <= index(eye.z + reach_m); row++) {
        const cell = this.cellAt(column, row);
        const distance_m = cell.bounds.center.distanceTo(eye) - cell_m / 2;
        if (distance_m > reach_m || !frustum.intersectsSphere(cell.bounds)) continue;
        if (performance.now() < deadlineMs) cell.items ??= this.recipe.itemsIn(column, row);
        if (!cell.items?.length) continue;
        const detail = details.findIndex((level) => distance_m <= level.reach_m * quality.reach);
        seen.push({ key: cellKey(column, row), items: cell.items, detail, distance_m });
      }
    }
    const shown = seen.map(({ key, detail }) => key * 4 + detail).join();
    if (shown === this.shown) return;
    this.shown = shown;
    for (const batch of this.batches) batch.reset();
    for (const { items, detail } of seen.sort((a, b) => a.distance_m - b.distance_m)) {
      for (const { matrix, colour } of items) this.batches[detail]?.put(matrix, colour);
    }
  }

  private cellAt(column: number, row: number): Cell {
    let cell = this.cells.get(cellKey(column, row));
    if (!cell) {
      const { cell_m } = this.recipe;
      const middle = new Vector3((column + 0.5) * cell_m, 0, (row + 0.5) * cell_m);
      middle.y = this.ground.heightAt(middle) + 10;
      cell = { bounds: new Sphere(middle, cell_m * 0.85) };
      this.cells.set(cellKey(column, row), cell);
    }
    return cell;
  }
}
