/** The wash plant: a glass tunnel, whose brushes close in, spin and spray while a train is washed. */

import { Color, Group, Matrix4, MeshBasicMaterial, SphereGeometry, Vector3 } from "three";
import { sectorAt } from "../../shared/line.ts";
import { shedOf } from "../../shared/linked.ts";
import type { Layer } from "../layer.ts";
import { AIR } from "../models/air.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { Lazy } from "../models/lazy.ts";
import { glass, meshOf, ORIGIN, paint, rectangle, Solid } from "../models/solid.ts";
import { chance } from "../world/random.ts";
import { axesAlong, spotIn, type World } from "../world/world.ts";

const BLUE = 0x2c6fa8;
const HALF_LENGTH_M = 14;
const BRUSH_M = 0.42;
const DROPS = 14;
const REACH_M = 700;
const [SOUND, FAILED] = [new Color(0xffffff), new Color(0xff5a40)];

function tunnel({ gauge, ground }: World, row: Matrix4[]): Group {
  const [solid, panes] = [new Solid().finish(0.35), new Solid().finish(0.3, 0.6)];
  const [z, floor] = [gauge.halfWidth_m + 1.15, -gauge.depth_m - 1.05];
  solid.sweep(row, rectangle(-z - 0.15, z + 0.15, floor - 0.5, floor), 0x66727b);
  const middle = spotIn(row[0] as Matrix4);
  const street = ground.heightAt(middle) - middle.y;
  solid.finish(0.08).sweep(row, rectangle(0.2 - z, z - 0.2, street - 1, floor - 0.5), 0xcfd6da);
  solid.finish(0.35);
  for (const side of [-z, z]) {
    panes.sweep(row, rectangle(side - 0.02, side + 0.02, floor, 2.7), 0x8fd8ee);
    solid.sweep(row, rectangle(side - 0.12, side + 0.12, 2.2, 2.8), 0x35c3e8);
  }
  for (const axes of row) {
    const top = spotIn(axes);
    solid.box(axes, [0, 2.9, 0], [0.7, 0.5, 2 * z + 0.3], BLUE);
    for (const side of [-z, z])
      solid.post(axes, 0, side, [ground.heightAt(top) - 1, top.y + 2.7], 0.26, BLUE);
  }
  return new Group().add(meshOf(solid, paint()), meshOf(panes, glass(0.25)));
}

export function wash(world: World): Layer {
  const { line, track, gauge } = world;
  const tunnels = new Lazy();
  const plants = line.berths
    .filter(({ kind }) => kind === "wash")
    .map(({ segment, from_m, to_m }) => {
      const beam = track.beam(segment);
      const middle_m = (from_m + to_m) / 2;
      const row = axesAlong(beam, middle_m - HALF_LENGTH_M, middle_m + HALF_LENGTH_M, 7);
      const centre = beam.pointAt(middle_m);
      tunnels.plan(centre, 25, 3000, () => tunnel(world, row));
      return { row, centre, shed: sectorAt(line, beam.segment.section)?.id ?? "" };
    });
  const tall_m = gauge.depth_m - 0.4;
  const brush = new Solid()
    .finish(0.5)
    .box(ORIGIN, [0, (2.8 - tall_m) / 2, 0], [0.1, tall_m + 2.8, 0.1], BLUE);
  for (let i = 0; i < 6; i++) {
    const axes = ORIGIN.clone().makeRotationY((i * Math.PI) / 6);
    const size = [2 * BRUSH_M, tall_m - 0.01 * i, 0.14] as const;
    brush.box(axes, [0, -0.6 - tall_m / 2, 0], size, i % 2 ? 0x35c3e8 : 0xf2f6f8);
  }
  const count = 2 * plants.reduce((sum, { row }) => sum + row.length, 0);
  const brushes = new Batch(brush.geometry(), PAINT, count);
  const mist = new MeshBasicMaterial({ transparent: true, opacity: 0.3, depthWrite: false });
  const spray = new Batch(new SphereGeometry(1, 6, 4), mist, count * DROPS);
  const [matrix, size] = [new Matrix4(), new Vector3()];
  return {
    object: new Group().add(tunnels, brushes, spray),
    update(sight) {
      tunnels.update(sight);
      brushes.reset();
      spray.reset();
      const time_s = AIR.uTime.value;
      for (const { row, centre, shed } of plants) {
        if (centre.distanceTo(sight.camera.position) > REACH_M) continue;
        const { washing, wash_failed } = shedOf(sight.moment.frame, shed);
        const working = washing !== null && !wash_failed;
        for (let i = 0; i < 2 * row.length; i++) {
          const axes = row[i >> 1] as Matrix4;
          const z = (i % 2 ? 1 : -1) * (gauge.halfWidth_m + BRUSH_M + (working ? -0.05 : 0.2));
          matrix.makeRotationY(working ? time_s * z * 5 : 0).setPosition(0, 0, z);
          brushes.put(matrix.premultiply(axes), wash_failed ? FAILED : SOUND);
          for (let drop = 0; working && drop < DROPS; drop++) {
            const age = (time_s * 0.9 + drop / DROPS) % 1;
            matrix.identity().scale(size.setScalar(0.08 + 0.4 * age * (1.2 - age) * 2));
            matrix.setPosition(
              (chance(drop, i) - 0.5) * 5 * age,
              -0.7 - chance(i, drop) - 2.6 * age * age,
              z * 0.85,
            );
            spray.put(matrix.premultiply(axes));
          }
        }
      }
    },
  };
}
