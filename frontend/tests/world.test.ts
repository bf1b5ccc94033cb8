import assert from "node:assert/strict";
import { test } from "node:test";
import { COLUMN_WIDTH_M } from "../src/scene/world/dimensions.ts";
import { armEnds, armHeight, planPiers } from "../src/scene/world/piers.ts";
import { planDistance, spread } from "../src/scene/world/plan.ts";
import { buildWorld, spotIn } from "../src/scene/world/world.ts";
import type { Segment } from "../src/shared/line.ts";
import { LOOP, lineOf, segment, VEHICLE } from "./support.ts";

function straight(id: string, north: number, rise = 0): Segment {
  return segment(id, `${id}0`, `${id}1`, [
    [0, north, 12],
    [1000, north, 12 + rise],
  ]);
}

const WORLDS = {
  single: buildWorld(lineOf({ segments: [straight("a", 0)] })),
  climbing: buildWorld(lineOf({ segments: [straight("a", 0, 60), straight("b", 5, 60)] })),
  narrow: buildWorld(lineOf({ segments: [straight("a", 0), straight("b", 3.2)] })),
  yard: buildWorld(
    lineOf({ segments: spread(0, 50, 5).map((north) => straight(`y${north}`, north)) }),
  ),
  loop: buildWorld(LOOP),
  flyover: buildWorld(
    lineOf({
      segments: [
        straight("a", 0),
        straight("b", 5),
        segment("over", "o0", "o1", [
          [100, -60, 12],
          [400, -15, 19],
          [600, 15, 19],
          [900, 60, 12],
        ]),
      ],
    }),
  ),
};

for (const [name, world] of Object.entries(WORLDS)) {
  const piers = planPiers(world);
  const beams = [...world.track.beams.values()];
  const points = beams.flatMap((beam) =>
    spread(0, beam.length_m, 0.5).map((at_m) => beam.pointAt(at_m)),
  );

  test(`${name}: no column or arm is in a train's path`, () => {
    for (const pier of piers) {
      for (const right_m of pier.columns) {
        const foot = spotIn(pier.axes, 0, 0, right_m);
        assert.ok(
          points.every(
            (point) => planDistance(point, foot) > (VEHICLE.width_m + COLUMN_WIDTH_M) / 2,
          ),
        );
      }
      const arm = armHeight(pier);
      const level = points.filter(({ y }) => y > arm && y - VEHICLE.height_m < arm + 1);
      for (const right_m of spread(...armEnds(pier), 0.5)) {
        const spot = spotIn(pier.axes, 0, 0, right_m);
        assert.ok(level.every((point) => planDistance(point, spot) > VEHICLE.width_m / 2));
      }
    }
  });

  test(`${name}: every beam is carried`, () => {
    const hangers = piers.flatMap((pier) => pier.hangers.map((hanger) => hanger.point));
    const reach_m = name === "flyover" ? 30 : 22;
    for (const point of points)
      assert.ok(hangers.some((hanger) => hanger.distanceTo(point) < reach_m));
  });

  test(`${name}: the ground keeps its distance below the lowest beam, but at a river`, () => {
    for (const beam of beams.filter(({ segment }) => segment.id !== "over")) {
      for (const at_m of spread(0, beam.length_m, 7)) {
        const point = beam.pointAt(at_m);
        if (world.ground.at(point.x, point.z).shore_m < 20) continue;
        const headroom_m = point.y - world.ground.heightAt(point);
        assert.ok(headroom_m > 10.5 && headroom_m < 14.5, `${headroom_m} m at ${at_m} m`);
      }
    }
  });
}

test("one beam hangs from inverted Ls, two from Ts, and two close ones from outside", () => {
  const shapes = (world: (typeof WORLDS)["single"]) =>
    new Set(
      planPiers(world)
        .filter(({ columns }) => columns.length > 0)
        .map(({ columns, hangers }) => {
          const left = hangers.filter(({ right_m }) => right_m < (columns[0] as number)).length;
          return `${columns.length} column, ${Math.min(left, hangers.length - left)} + ${Math.max(left, hangers.length - left)}`;
        }),
    );
  assert.deepEqual(shapes(WORLDS.single), new Set(["1 column, 0 + 1"]));
  assert.deepEqual(shapes(WORLDS.climbing), new Set(["1 column, 1 + 1"]));
  assert.ok([...shapes(WORLDS.narrow)].every((shape) => shape.endsWith("0 + 2")));
});
