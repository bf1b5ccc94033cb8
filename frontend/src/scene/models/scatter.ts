/** Scenery that is made square by square as the camera comes near, and drawn as instances. */

import {
  type BufferGeometry,
  Color,
  Group,
  type Material,
  type Matrix4,
  Quaternion,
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
  /** Which of a detail's shapes it has; the first by default. */
  shape?: number;
}

/** How items are drawn up to a distance. One without a shape here is left out. */
export interface Detail {
  shapes: BufferGeometry[];
  reach_m: number;
  capacity: number;
  shadows: boolean;
}

export interface Recipe {
  cell_m: number;
  material: Material;
  /** From the nearest to the furthest. */
  details: Detail[];
  /** Must give the same items each time. */
  itemsIn(column: number, row: number): Item[];
}

/** The items of one shape, as the graphics card takes them. */
interface Pack {
  shape: number;
  matrices: Float32Array;
  colours: Float32Array;
}

interface Cell {
  middle: Vector3;
  packs?: Pack[];
}

const KEPT_CELLS = 6000;
/** Making squares may take this long in one frame; the rest wait for the next. */
const BUDGET_MS = 3;
/** The list of what is in sight has this much to spare, and is kept until that is used up. */
const SLACK = { move_m: 20, turn: 0.1 };
const WHITE = new Color(0xffffff);
const bounds = new Sphere();

function packed(items: Item[]): Pack[] {
  return [...new Set(items.map(({ shape = 0 }) => shape))].map((shape) => {
    const own = items.filter((item) => (item.shape ?? 0) === shape);
    const matrices = new Float32Array(16 * own.length);
    const colours = new Float32Array(3 * own.length);
    own.forEach(({ matrix, colour = WHITE }, i) => {
      matrix.toArray(matrices, 16 * i);
      colour.toArray(colours, 3 * i);
    });
    return { shape, matrices, colours };
  });
}

/** Steps to the squares within a radius, the nearest first. */
function outwards(radius: number): { across: number; down: number; length: number }[] {
  const steps = [];
  for (let across = -radius; across <= radius; across++) {
    for (let down = -radius; down <= radius; down++) {
      steps.push({ across, down, length: Math.hypot(across, down) });
    }
  }
  return steps.sort((a, b) => a.length - b.length);
}

export class Scatter extends Group {
  private readonly recipe: Recipe;
  private readonly ground: Ground;
  private readonly batches: Batch[][];
  private readonly reach_m: number;
  private readonly steps: ReturnType<typeof outwards>;
  private readonly cells = new Map<number, Cell>();
  private readonly listed = { eye: new Vector3(), turn: new Quaternion(), lens: 0, whole: false };
  private updatedMs = 0;

  constructor(ground: Ground, recipe: Recipe) {
    super();
    this.ground = ground;
    this.recipe = recipe;
    this.reach_m = (recipe.details.at(-1) as Detail).reach_m;
    this.steps = outwards(Math.ceil(this.reach_m / recipe.cell_m) + 1);
    this.batches = recipe.details.map(({ shapes, capacity, shadows }) =>
      shapes.map((shape) => {
        const batch = new Batch(shape, recipe.material, capacity);
        batch.castShadow = shadows;
        batch.receiveShadow = true;
        batch.renderOrder = recipe.material.transparent ? 3 : 0;
        return batch;
      }),
    );
    this.add(...this.batches.flat());
  }

  update(sight: Sight): void {
    const { camera, quality } = sight;
    const { listed } = this;
    const nowMs = performance.now();
    // Where frames are slow anyway, a larger share of each goes into filling the view.
    const budgetMs = Math.max(BUDGET_MS, Math.min(200, (nowMs - this.updatedMs) / 5));
    this.updatedMs = nowMs;
    const lens = camera.fov + camera.aspect + quality.reach;
    if (
      listed.whole &&
      listed.lens === lens &&
      listed.eye.distanceTo(camera.position) < SLACK.move_m &&
      listed.turn.angleTo(camera.quaternion) < SLACK.turn
    )
      return;
    listed.eye.copy(camera.position);
    listed.turn.copy(camera.quaternion);
    listed.lens = lens;
    listed.whole = this.list(sight, nowMs + budgetMs);
  }

  /** Whether there was time to make every square in sight. */
  private list({ camera, frustum, quality }: Sight, deadlineMs: number): boolean {
    const { cell_m, details } = this.recipe;
    const eye = camera.position;
    const reach_m = this.reach_m * quality.reach;
    if (this.cells.size > KEPT_CELLS) this.cells.clear();
    for (const batches of this.batches) for (const batch of batches) batch.reset();
    if (eye.y - this.ground.heightAt(eye) > reach_m + cell_m) return true;
    let whole = true;
    for (const { across, down, length } of this.steps) {
      if ((length - 1.5) * cell_m > reach_m) break;
      const column = Math.floor(eye.x / cell_m) + across;
      const row = Math.floor(eye.z / cell_m) + down;
      const cell = this.cellAt(column, row);
      const distance_m = cell.middle.distanceTo(eye) - cell_m / 2;
      bounds.set(cell.middle, cell_m * 0.85 + SLACK.move_m + SLACK.turn * distance_m);
      if (distance_m > reach_m || !frustum.intersectsSphere(bounds)) continue;
      if (!cell.packs && performance.now() > deadlineMs) {
        whole = false;
        continue;
      }
      cell.packs ??= packed(this.recipe.itemsIn(column, row));
      let level = 0;
      while (distance_m > (details[level] as Detail).reach_m * quality.reach) level++;
      for (const { shape, matrices, colours } of cell.packs) {
        this.batches[level]?.[shape]?.putAll(matrices, colours);
      }
    }
    return whole;
  }

  private cellAt(column: number, row: number): Cell {
    let cell = this.cells.get(cellKey(column, row));
    if (!cell) {
      const { cell_m } = this.recipe;
      const middle = new Vector3((column + 0.5) * cell_m, 0, (row + 0.5) * cell_m);
      cell = { middle: middle.setY(this.ground.heightAt(middle) + 10) };
      this.cells.set(cellKey(column, row), cell);
    }
    return cell;
  }
}
