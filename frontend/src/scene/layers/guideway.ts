/** The fixed beams, their piers and their buffer stops. */

import { Group, type Matrix4 } from "three";
import { type Beam, leaving } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { addRib, sweepBeam } from "../models/beam.ts";
import { type Item, Scatter } from "../models/scatter.ts";
import { cullBeyond, groupOf, ORIGIN, paint, Solid, Tiles } from "../models/solid.ts";
import { ARM_HEIGHT_M, BEAM_HEIGHT_M, BEAM_WIDTH_M, COLUMN_WIDTH_M } from "../world/dimensions.ts";
import { armEnds, armHeight, type Pier, planPiers } from "../world/piers.ts";
import { Grid, spread } from "../world/plan.ts";
import { axesOn, spotIn, type World } from "../world/world.ts";

const STEEL = 0x4d8fc4;
const RIB = 0x74b0de;
const PIER = 0xf2f3f1;
const HANGER = 0xdfe4e8;
const CONCRETE = 0xb5b3aa;
const RIB_PITCH_M = 2.5;
const RIB_CELL_M = 50;
const REACH_M = 5000;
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

function addPier({ ground }: World, solid: Solid, pier: Pier): void {
  const { axes } = pier;
  const underside = armHeight(pier);
  const up = underside - spotIn(axes).y;
  const [left, right] = armEnds(pier);
  solid.box(
    axes,
    [0, up + ARM_HEIGHT_M / 2, (left + right) / 2],
    [COLUMN_WIDTH_M, ARM_HEIGHT_M, right - left],
    PIER,
  );
  for (const right_m of pier.columns) {
    const foot = ground.heightAt(spotIn(axes, 0, 0, right_m));
    solid.post(axes, 0, right_m, [foot - 1, underside], COLUMN_WIDTH_M, PIER);
    solid.post(axes, 0, right_m, [foot - 1, foot + 0.5], COLUMN_WIDTH_M * 2, CONCRETE);
  }
  let last_m = -Infinity;
  for (const { right_m, point } of pier.hangers) {
    if (right_m - last_m < 0.3) continue;
    last_m = right_m;
    const drop = underside - point.y - BEAM_HEIGHT_M + 0.45;
    solid.box(axes, [0, up - drop / 2, right_m], [0.7, drop, BEAM_WIDTH_M + 0.36], HANGER);
  }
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
  const tiles = new Tiles();
  const ribs = new Grid<() => Item>(RIB_CELL_M);
  for (const beam of track.beams.values()) {
    const [from_m, to_m] = fixedPart(world, beam);
    if (to_m - from_m < 0.01) continue;
    const pieces = spread(from_m, to_m, 200);
    pieces.slice(1).forEach((end_m, i) => {
      const row = corners(beam, pieces[i] as number, end_m).map((offset_m) =>
        axesOn(beam, offset_m),
      );
      sweepBeam(tiles.at(row[0] as Matrix4), row, STEEL);
    });
    for (const offset_m of spread(from_m, to_m, RIB_PITCH_M).slice(1)) {
      ribs.add(beam.pointAt(offset_m), () => ({ matrix: axesOn(beam, offset_m) }));
    }
  }
  for (const pier of planPiers(world)) addPier(world, tiles.at(pier.axes), pier);
  for (const { id } of line.buffer_stops) {
    for (const beam of track.beamsAt(id)) {
      const atStart = leaving(beam, id).direction === 1;
      const axes = axesOn(beam, atStart ? 0 : beam.length_m);
      if (atStart) axes.multiply(ORIGIN.clone().makeRotationY(Math.PI));
      addBufferStop(tiles.at(axes), axes);
    }
  }
  const material = paint();
  const structure = groupOf(tiles.meshes(material));
  const rib = addRib(new Solid(), ORIGIN, 0.1, 0.09, RIB).geometry();
  const stiffeners = new Scatter(world.ground, {
    cell_m: RIB_CELL_M,
    material: paint(),
    details: [{ geometry: rib, reach_m: 200, capacity: 2000, shadows: false }],
    itemsIn: (column, row) => ribs.cell(column, row).map((make) => make()),
  });
  return {
    object: new Group().add(structure, stiffeners),
    update(sight) {
      cullBeyond(structure, sight, REACH_M);
      stiffeners.update(sight);
    },
  };
}
