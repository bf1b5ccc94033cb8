import assert from "node:assert/strict";
import { test } from "node:test";
import { placeSeen } from "../src/cameras/words.ts";
import { mountOf } from "../src/scene/mounts.ts";
import { buildWorld } from "../src/scene/world/world.ts";
import { departuresOf } from "../src/shared/departures.ts";
import type { TrainView } from "../src/shared/frame.ts";
import { fleetOf, type Line } from "../src/shared/line.ts";
import type { CallUp, NextTrain } from "../src/shared/linked.ts";
import { type Moment, Playback } from "../src/shared/playback.ts";
import { alarmText } from "../src/shared/wording.ts";
import { frameAt, LOOP, trainAt } from "./support.ts";

//   === west ==>P==== lower ====>Q|== east ==>
//    Ash Grove                     the shed's door
const line: Line = {
  ...LOOP,
  stations: [{ id: "A", name: "Ash Grove", km: 0 }],
  platforms: [{ id: "A-U", station: "A", segment: "west", from_m: 50, to_m: 110, side: "right" }],
  sectors: [
    { id: "A", kind: "station", stations: ["A"], sections: ["west"] },
    { id: "A~end", kind: "stretch", stations: ["A"], sections: ["lower", "upper"] },
    { id: "S", kind: "shed", stations: [], sections: ["east"] },
  ],
};

test("a platform display counts down, and says so when its train is late, there or not stopping", () => {
  const shown = (next: Partial<NextTrain>, platform: string | null = null) => {
    const coming = { trip: "M1", train: "T1", destination: "A", arrives_t: 1000, ...next };
    const platforms = [{ id: "A-U", next: [coming] }];
    const frame = frameAt(875, trainAt("west", 0, { platform }), 1, { platforms });
    const [row] = departuresOf(line, frame, "A-U");
    return `${row?.destination}: ${row?.countdown}`;
  };
  assert.equal(shown({}), "Ash Grove: 2m 05s");
  assert.equal(shown({ arrives_t: 870 }), "Ash Grove: Due");
  assert.equal(shown({ arrives_t: 870, ends: true }, "A-U"), "Terminates here: At platform");
  assert.equal(shown({ arrives_t: 25 * 3600, stops: false }), "Does not stop: 01:00");
});

test("a platform display tells how full a train is, once that is on the trip", () => {
  const load = (trip: string) => {
    const next = [{ trip: "M1", train: "T1", destination: "A", arrives_t: 1000 }];
    const train = trainAt("west", 0, { trip, load: 0.7 });
    const frame = frameAt(875, train, 1, { platforms: [{ id: "A-U", next }] });
    return departuresOf(line, frame, "A-U")[0]?.load;
  };
  assert.deepEqual([load("M1"), load("M0")], [0.7, undefined]);
});

const world = buildWorld(line);

/** How far east the camera is, and what it looks at. The train's front is at -390 m. */
function sightOf(callUp: Partial<CallUp>, train: Partial<TrainView> = {}): number[] {
  const playback = new Playback(world.track, fleetOf(line));
  playback.push(frameAt(0, trainAt("west", 110, train)), 0);
  const mount = mountOf(world, playback.sample(0) as Moment, { id: 1, cause: "user", ...callUp });
  return mount ? [mount.eye.x, mount.target.x].map(Math.round) : [];
}

test("a car's camera is inside that car, which counts from cab 1 whichever leads", () => {
  const inside = (car: number, cab: 1 | 2) =>
    sightOf({ train: "T1", car }, { cab }).map((x) => Math.ceil((-390 - x) / 15));
  assert.deepEqual(inside(1, 1), [1, 1]);
  assert.deepEqual(inside(2, 1), [2, 2]);
  assert.deepEqual(inside(1, 2), [2, 2]);
  assert.deepEqual(sightOf({ train: "T1" }), [-390, -350]);
  assert.deepEqual(sightOf({ train: "T9" }), []);
});

test("a camera on the track looks at its spot, and a shed's at its door from outside", () => {
  assert.deepEqual(sightOf({ track: "lower", offset_m: 150 }), [24, 50]);
  assert.deepEqual(sightOf({ section: "east" }), [91, 105]);
  assert.deepEqual(
    ["west", "lower", "east"].map((section) => placeSeen(line, { id: 1, cause: "user", section })),
    ["Ash Grove (A-U)", "Beyond Ash Grove · lower", "Shed S"],
  );
});

test("an alarm names a sector, a hold's cause and a list of devices in words", () => {
  const detail = (code: string, subject: string, params = {}) =>
    alarmText(line, { code, subject, params }).detail;
  assert.equal(detail("fire", "A"), "Fire detected: Ash Grove station");
  assert.equal(
    detail("platform_held", "A-U", { cause: "train_fire" }),
    "Trains wait at Ash Grove (A-U) · train fire",
  );
  assert.equal(
    detail("bypassed", "A-U", { what: "doors,gap" }),
    "Ash Grove (A-U): door circuit, gap detector",
  );
});
