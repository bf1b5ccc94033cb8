import assert from "node:assert/strict";
import { test } from "node:test";
import {
  ALL_SIDES,
  type Box,
  boxOf,
  declutter,
  overlap,
  type Pin,
} from "../src/scene/declutter.ts";
import { Governor } from "../src/scene/quality.ts";
import { randomFor } from "../src/scene/world/random.ts";

const SCREEN: Box = [0, 0, 400, 200];

function pin(x: number, y: number, tolerance = 0): Pin {
  return { x, y, width: 60, sides: ["above", "below", "right", "left"], dot: true, tolerance };
}

test("names in a crowd never overlap, and the most important is shown", () => {
  const random = randomFor(1);
  const pins = Array.from({ length: 80 }, (_, i) =>
    pin(random() * 400, random() * 200, i < 10 ? Infinity : 0),
  );
  const sides = declutter(pins, SCREEN);
  const boxes = pins.flatMap((each, i) => (sides[i] ? [boxOf(each, sides[i])] : []));
  assert.ok(sides[0] && boxes.length > 5 && boxes.length < 80);
  for (const box of boxes) assert.equal(boxes.filter((other) => overlap(box, other)).length, 1);
});

test("a name steps aside for another's dot, and from the edge", () => {
  assert.deepEqual(declutter([pin(100, 100), pin(100, 80)], SCREEN), ["below", "above"]);
  assert.deepEqual(declutter([pin(395, 100)], SCREEN), ["left"]);
});

test("a station's name moves out on a stalk when trains stand all round it", () => {
  const trains = [-16, 16].flatMap((x) => [-16, 0, 16].map((y) => pin(200 + x, 100 + y)));
  const station = { ...pin(200, 100), sides: ALL_SIDES };
  assert.equal(declutter([station, ...trains], SCREEN)[0], "above far");
});

function run(governor: Governor, fps: number, seconds: number): string {
  for (let frame = 0; frame < fps * seconds; frame++) governor.record(1 / fps);
  return governor.quality.name;
}

test("quality falls while frames are slow, and recovers", () => {
  const governor = new Governor(false, null);
  assert.equal(run(governor, 60, 20), "high");
  assert.equal(run(governor, 10, 20), "minimal");
  assert.equal(run(governor, 60, 60), "high");
});

test("one long pause, such as a hidden tab, costs no quality", () => {
  const governor = new Governor(false, null);
  run(governor, 60, 1);
  governor.record(600);
  assert.equal(run(governor, 60, 1), "high");
});

test("software rendering is content with a few frames a second, and a choice is kept", () => {
  assert.equal(run(new Governor(true, null), 4, 60), "low");
  assert.equal(run(new Governor(true, "high"), 1, 60), "high");
});
