/** The parts of an elevated station: a platform under its canopy, and the way up from the street. */

import { spread } from "../world/plan.ts";
import type { Layout } from "../world/platforms.ts";
import { axesAlong, spotIn, type World } from "../world/world.ts";
import { LAMP, type Profile, rectangle, type Solid } from "./solid.ts";

export const WHITE = 0xf4f5f3;
export const CANOPY_M = 3.1;
const DECK = 0xc9c3b6;
const TRIM = 0x1f5f8b;
const GLAZING = 0x8fd0ea;
const WOOD = 0xdcae78;
const LIGHT = 0xfff3d6;
/** How brightly a station's lamps light what is under its roof, and what is outside. */
export const LIT = { inside: 0.9, outside: 0.22 };
const STEP = { rise_m: 0.17, going_m: 0.29, flight: 18, landing_m: 1.6 };

/** What is solid and what is glass. */
export interface Fabric {
  solid: Solid;
  panes: Solid;
}

export function addPlatform(world: World, layout: Layout, { solid, panes }: Fabric): void {
  const { platform, across, edge_m, back_m, island } = layout;
  const floor = world.gauge.floor_m;
  const row = axesAlong(
    world.track.beam(platform.segment),
    platform.from_m - 2,
    platform.to_m + 2,
    7,
  );
  const ends = row.filter((_, i) => i === 0 || i === row.length - 1);
  const strip = (into: Solid, a: number, b: number, bottom: number, top: number, colour: number) =>
    into.sweep(ends, rectangle(across(a), across(b), bottom, top), colour);
  solid.finish(LIT.inside);
  panes.finish(0.12, 0.6);
  strip(solid, edge_m, edge_m + 0.55, floor - 0.3, floor, 0x6b7278);
  strip(solid, edge_m + 0.55, edge_m + 0.9, floor - 0.3, floor, 0xe6c043);
  strip(solid, edge_m + 0.9, back_m, floor - 0.3, floor, DECK);
  strip(solid.finish(0.06), edge_m + 0.4, back_m - 0.05, floor - 1, floor - 0.3, WHITE);
  solid.finish(LIT.outside);
  if (!island) {
    strip(solid, back_m, back_m + 0.2, floor - 0.9, floor + 0.15, TRIM);
    strip(panes, back_m + 0.05, back_m + 0.12, floor + 0.15, floor + 1.2, GLAZING);
    strip(solid, back_m + 0.03, back_m + 0.15, floor + 1.2, floor + 1.28, WHITE);
    strip(solid.finish(LAMP), back_m + 0.2, back_m + 0.24, floor - 0.45, floor - 0.35, 0x7fd8ff);
  }
  for (const axes of ends) {
    const [z, width_m] = [across((edge_m + back_m) / 2), back_m - edge_m];
    panes.box(axes, [0, floor + 0.6, z], [0.05, 1.2, width_m], GLAZING);
    solid.finish(LIT.outside).box(axes, [0, floor + 1.24, z], [0.1, 0.08, width_m], WHITE);
  }

  // The canopy is a quarter ellipse, from over the beam down to the back of the platform.
  const eaves_m = island ? back_m : back_m + 0.5;
  const arc = spread(0, island ? 0.5 : 1.35, island ? 0.17 : 0.2).map((angle, _, all) => {
    const reach = Math.sin(angle) / Math.sin(all.at(-1) as number);
    return [-1 + (eaves_m + 1) * reach, CANOPY_M - 3.6 * (1 - Math.cos(angle))] as const;
  });
  arc.slice(1).forEach(([b, low], i) => {
    const [a, high] = arc[i] as readonly [number, number];
    const slab = (thick_m: number): Profile => {
      const corners = [
        [across(a), high + thick_m],
        [across(b), low + thick_m],
        [across(b), low - thick_m],
        [across(a), high - thick_m],
      ] as const;
      return across(1) > 0 ? corners : corners.toReversed();
    };
    solid.finish(0.33);
    if (i === 2 || i === 3) {
      solid.sweep(
        ends,
        slab(0.06),
        across(1) > 0 ? [WHITE, WHITE, WOOD, WHITE] : [WOOD, WHITE, WHITE, WHITE],
      );
    } else panes.sweep(ends, slab(0.03), GLAZING);
    for (const axes of row) {
      const faces = [-0.12, 0.12].map((x) => axes.clone().setPosition(spotIn(axes, x)));
      solid.sweep(faces, slab(0.16), WHITE);
    }
    if (i === 2) strip(solid.finish(LAMP), a - 0.1, a + 0.1, high - 0.3, high - 0.2, LIGHT);
  });
  const eaves = (arc.at(-1) as readonly [number, number])[1];
  row.forEach((axes, i) => {
    const level = spotIn(axes).y;
    solid.finish(LIT.inside);
    solid.post(axes, 0, across(back_m - 0.2), [level + floor, level + eaves + 0.9], 0.22, WHITE);
    if (i % 2 === 1) {
      solid.box(axes, [-3, floor + 0.42, across(back_m - 0.5)], [2, 0.08, 0.5], WOOD);
      solid.box(axes, [-3, floor + 0.2, across(back_m - 0.5)], [1.5, 0.4, 0.2], 0x59636e);
      return;
    }
    // A column that forks under the deck.
    const under = across((edge_m + back_m) / 2 + 0.3);
    const fork = spotIn(axes, 0, floor - 3.6, under);
    solid
      .finish(0.08)
      .post(axes, 0, under, [world.ground.heightAt(fork) - 1, fork.y + 0.3], 0.7, WHITE);
    for (const x of [-2.4, 2.4]) {
      const beyond = (i === 0 && x < 0) || (i === row.length - 1 && x > 0);
      solid.strut(fork, spotIn(axes, beyond ? 0 : x, floor - 0.8, under), 0.42, WHITE);
    }
  });
}

/** Flights of steps that go down along x from `from`, under a glass roof where they are outside. */
function addStairs(
  { middle, island }: Layout,
  { solid, panes }: Fabric,
  from: [number, number, number],
  rise_m: number,
  width_m: number,
): void {
  let [x, y] = from;
  const z = from[2];
  const steps = Math.ceil(rise_m / STEP.rise_m);
  const street = spotIn(middle).y + y - rise_m;
  const at = () => middle.clone().setPosition(spotIn(middle, x, y, z));
  const way = [at()];
  solid.finish(LIT.inside);
  for (let step = 1; step <= steps; step++) {
    const landing = step % STEP.flight === 0 && step < steps;
    const going_m = landing ? STEP.landing_m : STEP.going_m;
    y -= rise_m / steps;
    solid.box(
      middle,
      [x + going_m / 2, y - 0.15, z],
      [going_m, 0.3, width_m - 0.2],
      step % 2 ? DECK : 0xb7b1a4,
    );
    if (landing) {
      way.push(at());
      solid.post(middle, x + going_m / 2, z, [street - 1, spotIn(middle).y + y - 0.2], 0.45, WHITE);
    }
    x += going_m;
    if (landing || step === steps) way.push(at());
  }
  solid.finish(LIT.outside);
  for (const side of [-width_m / 2, width_m / 2]) {
    solid.sweep(way, rectangle(side - 0.1, side + 0.1, -0.6, 0.1), TRIM);
    if (island) continue;
    panes.sweep(way, rectangle(side - 0.02, side + 0.02, 0.1, 1.05), GLAZING);
    solid.sweep(way, rectangle(side - 0.04, side + 0.04, 1.05, 1.13), WHITE);
    solid.sweep(way, rectangle(side - 0.07, side + 0.07, 2.7, 2.84), WHITE);
    for (const axes of way) solid.box(axes, [0, 1.35, side], [0.1, 2.7, 0.1], WHITE);
  }
  if (!island) panes.sweep(way, rectangle(-width_m / 2, width_m / 2, 2.75, 2.8), GLAZING);
}

/** A lift and stairs, behind the platform or under an island, and a ticket hall on a forecourt. */
export function addAccess({ ground, gauge }: World, layout: Layout, fabric: Fabric): void {
  const { across, back_m, edge_m, island, middle, length_m } = layout;
  const { solid, panes } = fabric;
  const width_m = island ? Math.min(2.2, back_m - edge_m) : 2.8;
  const z = across(island ? back_m - width_m / 2 : back_m + 0.35 + width_m / 2);
  const level = spotIn(middle).y;
  const foot = ground.heightAt(spotIn(middle, 0, 0, z));
  const top = level + gauge.floor_m + (island ? -0.5 : 3.6);
  panes.finish(0.7, 0.6).post(middle, -12, z, [foot, top], width_m - 0.1, GLAZING);
  solid.finish(LIT.outside).post(middle, -12, z, [top - 0.1, top + 0.3], width_m + 0.3, TRIM);
  solid.post(middle, -12, z, [foot - 1, foot + 2.4], width_m - 0.6, TRIM);
  const corner_m = width_m / 2 - 0.05;
  for (const dx of [-corner_m, corner_m]) {
    for (const dz of [-corner_m, corner_m])
      solid.post(middle, dx - 12, z + dz, [foot - 1, top], 0.2, WHITE);
  }
  for (let up = foot + 3; up < top - 1; up += 3)
    solid.post(middle, -12, z, [up, up + 0.12], width_m, WHITE);
  solid.box(middle, [-8.5, gauge.floor_m - 0.27, z], [4, 0.5, width_m], DECK);
  panes.finish(0.12, 0.6);
  addStairs(layout, fabric, [-6.5, gauge.floor_m, z], level + gauge.floor_m - foot, width_m);

  const street = foot - level;
  const outer_m = island ? back_m : back_m + 4.6;
  solid
    .finish(0.12)
    .box(
      middle,
      [0, street - 0.8, across((outer_m - 2.5) / 2)],
      [length_m + 10, 2, outer_m + 2.5],
      0xb5afa2,
    );
  if (island) return;
  const [hall, deep_m] = [across((edge_m + back_m) / 2 - 0.4), back_m - edge_m + 0.6];
  solid.finish(0.9, 0.5).box(middle, [0, street + 1.7, hall], [20, 3.4, deep_m], 0xb9c4b4);
  solid.finish(LIT.outside).box(middle, [0, street + 3.6, hall], [22, 0.45, deep_m + 0.7], TRIM);
  for (const x of spread(-10, 10, 2))
    solid.box(middle, [x, street + 1.7, hall], [0.14, 3.4, deep_m + 0.14], WHITE);
}
