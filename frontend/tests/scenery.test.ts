import assert from "node:assert/strict";
import { test } from "node:test";
import { Matrix4, Vector3 } from "three";
import { buildingsOf, type Part, SHAPE } from "../src/scene/world/buildings.ts";
import { bogieAxes, halvesOf } from "../src/scene/world/consist.ts";
import { crossingsOf } from "../src/scene/world/crossings.ts";
import { countedShare, waitingShare } from "../src/scene/world/crowds.ts";
import { Daylight, sunAt } from "../src/scene/world/daylight.ts";
import { planHalls } from "../src/scene/world/halls.ts";
import { BLOCK_M } from "../src/scene/world/land.ts";
import { armHeight, columnEnds, planPiers } from "../src/scene/world/piers.ts";
import { planDistance, spread } from "../src/scene/world/plan.ts";
import { treesOf } from "../src/scene/world/planting.ts";
import { layoutOf } from "../src/scene/world/platforms.ts";
import { ROAD, roadPoint } from "../src/scene/world/roads.ts";
import { sheltersOf } from "../src/scene/world/roofs.ts";
import { buildWorld, spotIn, type World } from "../src/scene/world/world.ts";
import type { Segment } from "../src/shared/line.ts";
import { LOOP, lineOf, segment, trainAt, VEHICLE } from "./support.ts";

const HOUR_S = 3600;
const CLEAR = { rain: 0, snow: 0, fog: 0 };

/** Part of a circle of about 3 km, so that the line cuts the town's blocks at every angle. */
function arc(id: string, radius_m: number): Segment {
  const points = spread(0, 0.8, 0.005).map((turn): [number, number, number] => [
    radius_m * Math.sin(turn),
    radius_m * Math.cos(turn),
    12,
  ]);
  return segment(id, `${id}0`, `${id}1`, points);
}

function straight(id: string, north: number, length_m: number, rise_m = 0): Segment {
  return segment(id, `${id}0`, `${id}1`, [
    [0, north, 12],
    [length_m, north, 12 + rise_m],
  ]);
}

//   ==== A ====~~==========   two beams, a station, and room for a river
const LINE = lineOf({
  segments: [arc("up", 3000), arc("down", 3005)],
  stations: [{ id: "A", name: "Ash", km: 1 }],
  platforms: [{ id: "P", station: "A", segment: "up", from_m: 1000, to_m: 1060, side: "right" }],
});
const world = buildWorld(LINE);
const shore = ({ x, z }: Vector3) => Math.min(...world.rivers.map((river) => river.shore(x, z)));

function scattered(where: World, make: typeof treesOf): Part[] {
  const blocks = spread(-7, 7, 1);
  const { x, z } = where.rivers[0]?.crossing ?? new Vector3();
  return blocks.flatMap((column) =>
    blocks.flatMap((row) =>
      make(where, Math.floor(x / BLOCK_M) + column, Math.floor(z / BLOCK_M) + row),
    ),
  );
}

test("a river passes under the line with level water, clear of the station", () => {
  const [river] = world.rivers;
  assert.ok(river);
  assert.ok(shore(river.crossing) < -20);
  assert.ok(shore(world.stations.get("A") as Vector3) > 80);
  for (const down_m of spread(-3000, 3000, 37)) {
    const height = world.ground.heightAt(river.spot(down_m, 0));
    assert.ok(Math.abs(height - river.level) < 0.01, `${height} m at ${down_m} m`);
  }
});

test("a line that is nowhere level has no river", () => {
  assert.deepEqual(buildWorld(lineOf({ segments: [straight("a", 0, 1000, 60)] })).rivers, []);
});

test("a river keeps clear of a mast", () => {
  const [first] = world.rivers;
  assert.ok(first);
  const { x, z } = first.spot(60, 0).add(world.track.origin);
  const { rivers, masts } = buildWorld({
    ...LINE,
    sites: [{ id: "M", east_m: x, north_m: -z, level_m: 25 }],
  });
  const { foot } = masts.all[0] as (typeof masts.all)[number];
  assert.equal(rivers.length, 1);
  assert.ok(rivers.every((river) => river.shore(foot.x, foot.z) > 15));
});

test("every column reaches from dry ground to its arm, and arches carry the beams over water", () => {
  const piers = planPiers(world);
  for (const pier of piers) {
    for (const right_m of pier.columns) {
      const [foot, head] = columnEnds(world, pier, right_m);
      assert.ok(foot.y < world.ground.heightAt(foot) && shore(foot) > 5);
      assert.equal(head.y, armHeight(pier));
    }
  }
  const overWater = piers.filter(({ axes }) => shore(spotIn(axes)) < 0);
  assert.ok(overWater.length >= 4);
  assert.ok(overWater.every(({ columns, hangers }) => !columns.length && hangers.length === 2));
});

test("no building stands in the water, on the road or in the line, or clear of the ground", () => {
  const buildings = scattered(world, buildingsOf).filter(({ shape }) => shape !== SHAPE.fitting);
  assert.ok(buildings.length > 100);
  for (const { matrix } of buildings) {
    for (const x of [-0.5, 0.5]) {
      for (const z of [-0.5, 0.5]) {
        const corner = spotIn(matrix, x, -0.5, z);
        assert.ok(shore(corner) > 10);
        assert.ok(world.plan.clearance(corner, 40) > ROAD.away_m + ROAD.halfWidth_m);
        assert.ok(corner.y < world.ground.heightAt(corner));
      }
    }
  }
});

test("no tree stands in the water or on the road, and only low shrubs under the line", () => {
  const trees = scattered(world, treesOf);
  assert.ok(trees.length > 1000);
  for (const { matrix } of trees) {
    const foot = spotIn(matrix);
    assert.ok(shore(foot) > 5);
    const away_m = world.plan.clearance(foot, 40);
    const tall_m = spotIn(matrix, 0, 1).y - world.ground.heightAt(foot);
    assert.ok(Math.abs(away_m - ROAD.away_m) > ROAD.halfWidth_m + 2);
    assert.ok(away_m > ROAD.away_m || tall_m < 2);
  }
});

test("the road runs round the line, with the line on its left, and stays above the water", () => {
  const [road, ...others] = world.roads;
  assert.ok(road && others.length === 0);
  road.forEach((point, i) => {
    const { x, z } = roadPoint(road, i + 1)
      .clone()
      .sub(point)
      .setLength(5);
    const away_m = world.plan.clearance(point, 40);
    assert.ok(Math.abs(away_m - ROAD.away_m) < 2, `${away_m} m`);
    assert.ok(world.plan.clearance(new Vector3(z, 0, -x).add(point), 40) < away_m);
    assert.ok(point.y > (world.rivers[0]?.level as number) + 2.5);
  });
  assert.ok(road.some((point) => shore(point) < 0));
});

test("a street's bridge lies along the street, from dry ground over water to dry ground", () => {
  const bridges = world.rivers.flatMap((river) => crossingsOf(world, river));
  assert.ok(bridges.length > 0);
  for (const points of bridges) {
    assert.ok(points.every(({ x, z }) => x % BLOCK_M === 0 || z % BLOCK_M === 0));
    assert.ok(points.some((point) => shore(point) < 0));
    for (const end of [points[0], points.at(-1)] as Vector3[]) {
      assert.ok(shore(end) > 10 && Math.abs(end.y - world.ground.heightAt(end)) < 0.1);
    }
  }
});

test("a canopy keeps its platform dry, but not its own top or the open line", () => {
  const [platform, [shelter]] = [LINE.platforms[0], sheltersOf(world)];
  assert.ok(platform && shelter);
  const { middle } = layoutOf(world, platform);
  const dry = (x: number, y: number, z: number) =>
    spotIn(middle, x, y, z)
      .applyMatrix4(shelter.inverse)
      .toArray()
      .every((share) => Math.abs(share) < 0.5);
  assert.deepEqual(
    [dry(20, -2, 3), dry(20, 5, 3), dry(50, -2, 3), dry(20, -2, -4)],
    [true, false, false, false],
  );
});

test("the park's buildings stand on dry land, away from the line", () => {
  assert.ok(world.park);
  for (const spot of [world.park.knoll, world.park.wheel, ...world.park.pavilions]) {
    assert.ok(shore(spot) > 20 && world.plan.clearance(spot, 100) > 60);
  }
});

test("the same line gives the same world", () => {
  const again = buildWorld(structuredClone(LINE));
  assert.deepEqual(again.ground.positions, world.ground.positions);
  assert.deepEqual(again.roads, world.roads);
  for (const make of [buildingsOf, treesOf])
    assert.deepEqual(scattered(again, make), scattered(world, make));
});

test("berths side by side share a hall, and one far off has its own", () => {
  const segments = [0, 5, 10, 200].map((north) => straight(`y${north}`, north, 100));
  const berths = segments.map(({ id }) => ({
    id,
    segment: id,
    from_m: 20,
    to_m: 80,
    kind: "stabling" as const,
  }));
  const halls = planHalls(buildWorld(lineOf({ segments, berths })));
  assert.deepEqual(
    halls.map(({ roads }) => roads.length),
    [3, 1],
  );
});

test("round a corner each car takes its own heading, and its bogies stay on the beam", () => {
  const { track, plan } = buildWorld(LOOP);
  const path = [{ beam: track.beam("upper"), direction: 1 as const }];
  const train = {
    view: trainAt("upper", 65),
    vehicle: VEHICLE,
    path,
    middle_m: 50,
    reported_m: 50,
  };
  const halves = halvesOf(train);
  const headings = halves.map(({ axes }) => new Vector3().setFromMatrixColumn(axes, 0));
  assert.ok((headings[0] as Vector3).angleTo(headings[2] as Vector3) > 0.5);
  for (const half of halves) {
    const bogie = spotIn(bogieAxes(train, half, new Matrix4()));
    assert.ok(plan.clearance(bogie, 5) < 0.01);
    assert.ok(planDistance(bogie, spotIn(half.axes, 4.3)) < 0.01);
  }
});

test("the sun rises in the east, stands in the south, and sets in the west, on any day", () => {
  assert.ok(sunAt(5 * HOUR_S).y < 0 && sunAt(20 * HOUR_S).y < 0);
  assert.ok(sunAt(7 * HOUR_S).x > 0.9 && sunAt(17.5 * HOUR_S).x < -0.9);
  assert.ok(sunAt(12 * HOUR_S).y > 0.9 && sunAt(12 * HOUR_S).z > 0);
  assert.ok(sunAt(31 * HOUR_S).distanceTo(sunAt(7 * HOUR_S)) < 1e-9);
});

test("the light never jumps or goes out, and lamps burn only after dark", () => {
  const light = new Daylight();
  let last = light.set(0, CLEAR).direct.g;
  for (const t of spread(0, 24 * HOUR_S, 30)) {
    const { direct, above, source } = light.set(t, CLEAR);
    assert.ok(Math.abs(direct.g - last) < 0.05 && above.g > 0.1 && source.y > 0.1);
    last = direct.g;
  }
  assert.equal(light.set(12 * HOUR_S, CLEAR).lamps, 0);
  assert.equal(light.set(22 * HOUR_S, CLEAR).lamps, 1);
  assert.equal(light.set(22 * HOUR_S, { ...CLEAR, rain: 1 }).stars, 0);
});

test("people gather for a train, most in the peak, and not when none is due", () => {
  const peak = 8 * HOUR_S;
  assert.ok(waitingShare(peak, peak + 10) > waitingShare(peak, peak + 200));
  assert.ok(waitingShare(peak, peak + 10) > waitingShare(13 * HOUR_S, 13 * HOUR_S + 10));
  assert.equal(waitingShare(peak, undefined), 0);
  assert.equal(waitingShare(2 * HOUR_S, 6 * HOUR_S), 0);
});

test("counted passengers take one place each, until the platform is full", () => {
  assert.deepEqual(
    [countedShare(0, 48), countedShare(12, 48), countedShare(900, 48)],
    [0, 0.25, 1],
  );
});
