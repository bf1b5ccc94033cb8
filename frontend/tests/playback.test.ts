import assert from "node:assert/strict";
import { test } from "node:test";
import type { Vector3 } from "three";
import { wayOf } from "../src/scene/way.ts";
import type { Frame } from "../src/shared/frame.ts";
import { fleetOf } from "../src/shared/line.ts";
import { type PlacedTrain, Playback } from "../src/shared/playback.ts";
import { pointOn, Track } from "../src/shared/track.ts";
import { frameAt, LOOP, trainAt } from "./support.ts";

const track = new Track(LOOP);
const DRAWN_PER_FRAME = 12;

/** The train at each of 60 drawn frames a second, until two seconds after the last frame. */
function play(frames: Frame[], late_s: (index: number) => number = () => 0): PlacedTrain[] {
  const playback = new Playback(track, fleetOf(LOOP));
  const drawn: PlacedTrain[] = [];
  let next = 0;
  for (let tick = 0; tick < (frames.length + 10) * DRAWN_PER_FRAME; tick++) {
    while (next < frames.length && next / 5 + late_s(next) <= tick / 60)
      playback.push(frames[next++] as Frame, tick / 60);
    const train = playback.sample(tick / 60)?.trains.get("T1");
    if (train) drawn.push(train);
  }
  return drawn;
}

const middles = (drawn: PlacedTrain[]) => drawn.map((train) => pointOn(train.path, train.middle_m));
const strides = (points: Vector3[]) =>
  points.slice(1).map((point, i) => point.distanceTo(points[i] as Vector3));

function near(actual: number | undefined, expected: number): void {
  assert.ok(Math.abs((actual ?? Number.NaN) - expected) < 1e-6, `${actual} is not ${expected}`);
}

test("a steady train moves evenly although its frames come unevenly", () => {
  const frames = Array.from({ length: 60 }, (_, i) => frameAt(i / 5, trainAt("west", 40 + i * 4)));
  const steps = strides(middles(play(frames, (i) => (i % 3) * 0.05))).slice(180, 660);
  for (const step of steps) assert.ok(Math.abs(step / (20 / 60) - 1) < 0.2, `a step of ${step} m`);
});

test("it stops where the frames stop", () => {
  const points = middles(
    play([frameAt(0, trainAt("west", 100)), frameAt(0.2, trainAt("west", 106))]),
  );
  near(Math.max(...points.map((point) => point.x)), -500 + 106 - 15);
  near(points.at(-1)?.x, -500 + 106 - 15);
});

test("at 60x it takes the road of its authority, though no frame shows it there", () => {
  for (const [road, northmost] of [
    ["upper", 15],
    ["lower", -15],
  ] as const) {
    const before = trainAt("west", 350, { ahead: [road, "east"] });
    const points = middles(play([frameAt(0, before, 60), frameAt(12, trainAt("east", 120), 60)]));
    near(Math.max(...points.map((point) => -point.z)), northmost);
    assert.ok(Math.max(...strides(points)) < 60);
  }
});

test("nothing moves when a train changes ends across a switch", () => {
  const before = trainAt("upper", 210, { direction: -1, behind: ["west"] });
  const after = trainAt("west", 380, { direction: -1, behind: ["upper"] });
  const drawn = play([frameAt(0, before), frameAt(0.2, after)]);
  near(Math.max(...strides(middles(drawn))), 0);
  const last = drawn.at(-1) as PlacedTrain;
  near(pointOn(last.path, last.middle_m + 15).x, -120);
});

test("a train that arrives and changes ends within one frame runs up to its stop", () => {
  const stopped = trainAt("lower", 70, { direction: -1 });
  const points = middles(play([frameAt(0, trainAt("west", 380), 60), frameAt(12, stopped, 60)]));
  assert.ok(Math.max(...strides(points)) < 20);
  near(points.at(-1)?.x, -15);
});

test("it never cuts from one leg of a switch to the other", () => {
  const other = trainAt("upper", 150, { direction: -1 });
  const points = middles(play([frameAt(0, trainAt("lower", 50), 60), frameAt(12, other, 60)]));
  assert.equal(strides(points).filter((step) => step > 0).length, 1);
});

test("a jump, a step back and a new day all snap", () => {
  const there = trainAt("west", 104);
  const jumping = { clock: { speed: 1, paused: false, jumping: true } };
  for (const next of [
    frameAt(100.2, there, 1, jumping),
    frameAt(50, there),
    frameAt(900, there),
    frameAt(100.2, there, 1, { day: 1 }),
  ]) {
    const steps = strides(middles(play([frameAt(100, trainAt("west", 100)), next])));
    assert.equal(steps.filter((step) => step > 0).length, 1);
  }
});

test("a paused twin still shows new states", () => {
  const drawn = play([
    frameAt(5, trainAt("west", 100)),
    frameAt(5, trainAt("west", 100, { brake: "dispatcher" })),
  ]);
  assert.equal(drawn.at(-1)?.view.brake, "dispatcher");
});

test("the end of authority stays put while the train moves towards it", () => {
  const at = (offset_m: number) =>
    trainAt("west", offset_m, { ahead: ["upper"], authority_m: 450 - offset_m });
  for (const train of play([frameAt(0, at(300)), frameAt(0.2, at(305))])) {
    const span = wayOf(track, train);
    assert.ok(span);
    near(pointOn(span.path, span.end_m).distanceTo(track.beam("upper").pointAt(170)), 0);
    near(span.front_m, train.middle_m + 15);
  }
});
