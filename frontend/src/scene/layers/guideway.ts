/** The fixed beams, their piers, bridges and buffer stops. */

import { Box3, Group, type Matrix4, Sphere, Vector3 } from "three";
import { type Beam, leaving } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { addRib, litBeams, litSteel } from "../models/beam.ts";
import { addBridge } from "../models/bridge.ts";
import { Lazy } from "../models/lazy.ts";
import { addPier, FLOODLIT } from "../models/pier.ts";
import { type Item, Scatter } from "../models/scatter.ts";
import { meshOf, ORIGIN, paint, Solid } from "../models/solid.ts";
import { Veil } from "../models/veil.ts";
import { COLUMN_WIDTH_M } from "../world/dimensions.ts";
import { columnEnds, planPiers } from "../world/piers.ts";
import { Grid, spread } from "../world/plan.ts";
import { axesOn, spotIn, type World } from "../world/world.ts";

const STEEL = 0x3f82bb;
const RIB = 0x5fa0d4;
const RIB_PITCH_M = 2.5;
const RIB_CELL_M = 50;
const REACH_M = 5000;
/** What lies in a square of this side is two draw calls: the beams, and the rest. */
const TILE_M = 600;
const PIECE_M = 150;
/** How far the drawn beam may stray from the line's points. */
const TOLERANCE_M = 0.02;

/** The part of a beam that no switch spans. */
function fixedPart({ line }: World, beam: Beam): [number, number] {
  const { id, start, end } = beam.segment;
  const bending = (node: string) =>
    line.switches.find((s) => s.id === node && (s.normal === id || s.reverse === id))?.length_m ??
    0;
  return [bending(start), beam.length_m - bending(end)];
}

/** The fewest offsets that keep to the beam's shape. */
function corners(beam: Beam, from_m: number, to_m: number): number[] {
  const [a, b] = [beam.pointAt(from_m), beam.pointAt(to_m)];
  const inner = beam.offsets.filter((offset_m) => offset_m > from_m && offset_m < to_m);
  const strays = (offset_m: number) =>
    a
      .clone()
      .lerp(b, (offset_m - from_m) / (to_m - from_m))
      .distanceTo(beam.pointAt(offset_m)) > TOLERANCE_M;
  if (!inner.some(strays)) return [from_m, to_m];
  const middle_m = inner[inner.length >> 1] as number;
  return [...corners(beam, from_m, middle_m), ...corners(beam, middle_m, to_m).slice(1)];
}

/** `axes` stand at the end of the beam and face out. */
function addBufferStop(solid: Solid, axes: Matrix4): void {
  solid.box(axes, [0.25, -0.6, 0], [0.5, 4.2, 1.7], 0x39424c);
  for (let stripe = 0; stripe < 5; stripe++) {
    solid.box(
      axes,
      [0.25, -2.2, (stripe - 2) * 0.44],
      [0.8, 0.8, 0.44],
      stripe % 2 ? 0xffffff : 0xd9262e,
    );
  }
}

export function guideway(world: World): Layer {
  const { track, line } = world;
  type Add = (solid: Solid, beams: Matrix4[][]) => void;
  const tiles = new Grid<{ axes: Matrix4; add: Add }>(TILE_M);
  const later = (axes: Matrix4, add: Add) => tiles.add(spotIn(axes), { axes, add });
  const ribs = new Grid<() => Item>(RIB_CELL_M);
  for (const beam of track.beams.values()) {
    const [from_m, to_m] = fixedPart(world, beam);
    if (to_m - from_m < 0.01) continue;
    const pieces = spread(from_m, to_m, PIECE_M);
    pieces.slice(1).forEach((end_m, i) => {
      const start_m = pieces[i] as number;
      later(axesOn(beam, (start_m + end_m) / 2), (_, beams) => {
        beams.push(corners(beam, start_m, end_m).map((offset_m) => axesOn(beam, offset_m)));
      });
    });
    for (const offset_m of spread(from_m, to_m, RIB_PITCH_M).slice(1)) {
      ribs.add(beam.pointAt(offset_m), () => ({ matrix: axesOn(beam, offset_m) }));
    }
  }
  const columns = new Grid<Matrix4>(RIB_CELL_M);
  for (const pier of planPiers(world)) {
    later(pier.axes, (solid) => addPier(world, solid, pier));
    for (const right_m of pier.columns) {
      const [foot, head] = columnEnds(world, pier, right_m);
      const size = new Vector3(COLUMN_WIDTH_M, head.y - foot.y, COLUMN_WIDTH_M);
      columns.add(foot, pier.axes.clone().scale(size).setPosition(head.lerp(foot, 0.5)));
    }
  }
  for (const river of world.rivers) {
    later(axesOn(river.beam, river.offset_m), (solid) => addBridge(world, solid, river));
  }
  for (const { id } of line.buffer_stops) {
    for (const beam of track.beamsAt(id)) {
      const atStart = leaving(beam, id).direction === 1;
      const axes = axesOn(beam, atStart ? 0 : beam.length_m);
      if (atStart) axes.multiply(ORIGIN.clone().makeRotationY(Math.PI));
      later(axes, (solid) => addBufferStop(solid.finish(0.3), axes));
    }
  }
  const [veil, steel] = [new Veil(), litSteel()];
  const structure = new Lazy();
  for (const parts of tiles.filled()) {
    const box = new Box3().setFromPoints(parts.map(({ axes }) => spotIn(axes)));
    const { center, radius } = box.getBoundingSphere(new Sphere());
    structure.plan(center, radius + PIECE_M / 2, REACH_M, () => {
      const solid = new Solid();
      const beams: Matrix4[][] = [];
      for (const { add } of parts) add(solid, beams);
      return new Group().add(meshOf(solid, veil.material), litBeams(beams, STEEL, steel));
    });
  }
  const rib = addRib(new Solid().finish(2 * FLOODLIT), ORIGIN, 0.1, 0.085, RIB).geometry();
  const stiffeners = new Scatter(world.ground, {
    cell_m: RIB_CELL_M,
    material: paint(),
    details: [{ shapes: [rib], reach_m: 200, capacity: 2500, shadows: false }],
    itemsIn: (column, row) => ribs.cell(column, row).map((make) => make()),
  });
  return {
    object: new Group().add(structure, stiffeners),
    solids: (spot, radius_m) => columns.around(spot, radius_m),
    update(sight) {
      veil.update(sight);
      structure.update(sight);
      stiffeners.update(sight);
    },
  };
}
