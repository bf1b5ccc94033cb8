import assert from "node:assert/strict";
import { test } from "node:test";
import { speedFigure } from "../src/cab/figure.ts";
import { Recorder } from "../src/cab/recorder.ts";
import { Chart } from "../src/dispatch/chart.ts";
import { couplingOffers } from "../src/dispatch/commands/coupling.ts";
import { SLEEPER_WIDTH, spotsOf } from "../src/dispatch/drawing/pairs.ts";
import { pairsOf } from "../src/scene/world/pairs.ts";
import type { Coupling } from "../src/shared/coupling.ts";
import type { Frame, TrainView } from "../src/shared/frame.ts";
import { fleetOf, type Line } from "../src/shared/line.ts";
import { type Moment, Playback } from "../src/shared/playback.ts";
import { Track } from "../src/shared/track.ts";
import { alarmText } from "../src/shared/wording.ts";
import { frameAt, LOOP, trainAt as unitAt } from "./support.ts";

//                /<==== upper ====\
//   === west ==>P==== lower ====>Q=== east ==>
//                  short platform   long platform, siding
const line: Line = {
  ...LOOP,
  trains: ["T1", "T2", "T3"].map((id) => ({ id, vehicle: "V" })),
  berths: [{ id: "siding", kind: "siding", segment: "east", from_m: 320, to_m: 390 }],
  buffer_stops: [{ id: "E" }],
  platforms: [
    { id: "short", station: "A", segment: "lower", from_m: 50, to_m: 114, side: "right" },
    { id: "long", station: "B", segment: "east", from_m: 200, to_m: 279, side: "right" },
  ],
};
const track = new Track(line);
const CURVES = { relative_mps: 24, absolute_mps: 14, stopping_m: 270, leader_stopping_m: 165 };

function trainAt(track: string, offset_m: number, more: Partial<TrainView> = {}): TrainView {
  return unitAt(track, offset_m, { destination: "B", ...more });
}

function frameOf(t: number, ...trains: TrainView[]): Frame {
  return { ...frameAt(t, trains[0] as TrainView), trains };
}

/** T1 follows T2. */
function pair(follower: TrainView, leader: TrainView, more: Partial<Coupling>): TrainView[] {
  const shared = { how: "virtual", step: "coupled", ...more } as const;
  return [
    { ...follower, coupling: { ...shared, role: "follower", partner: "T2" } },
    { ...leader, id: "T2", coupling: { ...shared, role: "leader", partner: "T1" } },
  ];
}

/** Each offer to the first train: its text, and then what can be chosen. */
function offered(...trains: TrainView[]): string[][] {
  return couplingOffers({ line, frame: frameOf(0, ...trains) }, trains[0] as TrainView).map(
    (offer) => [
      offer.text,
      ...("form" in offer ? offer.form.fields : []).flatMap((field) =>
        "options" in field ? field.options.map(([value]) => value) : [],
      ),
    ],
  );
}

/** The moments that are played between two frames, a second apart. */
function played(before: TrainView[], after: TrainView[]): Moment[] {
  const playback = new Playback(track, fleetOf(line));
  playback.push(frameOf(0, ...before), 0);
  playback.sample(0);
  playback.push(frameOf(1, ...after), 0);
  return [0.1, 0.3, 0.5, 0.7].map((now_s) => playback.sample(now_s) as Moment);
}

test("only the next train ahead is offered, and only platforms that hold both", () => {
  const [near, far] = [trainAt("west", 300, { id: "T2" }), trainAt("lower", 90, { id: "T3" })];
  assert.deepEqual(offered(trainAt("west", 100), far, near), [
    ["Couple virtually on the move", "T2"],
    ["Couple virtually at a platform", "T2", "long"],
  ]);
  assert.deepEqual(offered(far, near), []);
  assert.deepEqual(offered(trainAt("west", 100), { ...near, direction: -1 }), []);
  assert.deepEqual(offered(trainAt("west", 100, { ahead: ["upper"] }), far), []);
});

test("a train that waits in a siding can be coupled to from anywhere, but not one that turns", () => {
  const waiting = trainAt("east", 390, { id: "T2", berth: "siding", destination: null });
  const away = trainAt("west", 100, { direction: -1 });
  assert.deepEqual(offered(away, waiting), [["Couple mechanically", "T2"]]);
  assert.deepEqual(offered(away, { ...waiting, destination: "A" }), []);
});

test("a rescue is offered from the menu of either train", () => {
  const dead = trainAt("lower", 90, { id: "T2", located: false });
  assert.deepEqual(offered(trainAt("west", 100), dead), [["Rescue train T2"]]);
  assert.deepEqual(offered(dead, trainAt("west", 100)), [["Rescue with train T1"]]);
});

test("a coupling can be called off until it is made, and undone after that", () => {
  const at = (step: Coupling["step"]) =>
    offered(...pair(trainAt("west", 100), trainAt("west", 300), { step }));
  assert.deepEqual(at("pre_established"), [["Call the coupling off"]]);
  assert.deepEqual(at("coupled"), [["Uncouple", "", "long"]]);
});

test("the curves reach past the leader's rear, along the road that the leader takes", () => {
  const trains = pair(trainAt("west", 200), trainAt("west", 360, { ahead: ["upper", "east"] }), {
    gap_m: 130,
    ...CURVES,
  });
  const [placed] = pairsOf(track, played(trains, trains)[0] as Moment);
  assert.deepEqual(
    placed?.path.map(({ beam }) => beam.segment.id),
    ["west", "upper"],
  );
  assert.deepEqual(
    placed?.curves.map(({ name, from_m, to_m }) => [name, from_m, to_m]),
    [
      ["follower_stop", 0, 270],
      ["leader_stop", 130, 295],
      ["relative", 0, 295],
      ["absolute", 0, 130],
    ],
  );
});

test("the units of a formation stay a coupler apart between frames, even if one jumps", () => {
  const at = (front_m: number) =>
    pair(trainAt("west", front_m - 30.1), trainAt("west", front_m), {
      how: "mechanical",
      gap_m: 0.1,
    });
  for (const before of [at(200), at(200).slice(1)]) {
    for (const { trains } of played(before, at(220))) {
      const [follower, leader] = ["T1", "T2"].map((id) => trains.get(id)?.middle_m ?? NaN);
      assert.equal(((leader as number) - (follower as number)).toFixed(2), "30.10");
    }
  }
});

test("on the diagram neither close units nor two that sleep in one berth cover each other", () => {
  const chart = new Chart(line, { areas: [], routes: [], transitions: [] });
  const apart = (trains: TrainView[]) => {
    const [follower, leader] = [...spotsOf(chart, trains).values()].map(({ x }) => x);
    return Math.round(Math.abs((leader as number) - (follower as number)));
  };
  const [follower, leader] = [trainAt("west", 200), trainAt("west", 242, { id: "T2" })];
  assert.ok(apart([follower, leader]) < 13);
  assert.equal(apart(pair(follower, leader, {})), 28);
  assert.equal(
    apart([follower, leader].map((unit) => ({ ...unit, activity: "asleep" }))),
    SLEEPER_WIDTH,
  );
});

test("the cab plots both protection curves for the follower, and not for its leader", () => {
  const trains = pair(trainAt("west", 200), trainAt("west", 360), { gap_m: 130, ...CURVES });
  const recorder = new Recorder();
  recorder.take(frameOf(0, ...trains));
  const [follower, leader] = trains.map((train) =>
    speedFigure(recorder.samples(train.id), train, "time", 140).traces.map(({ name }) => name),
  );
  assert.deepEqual(
    follower?.filter((name) => !leader?.includes(name)),
    ["Relative braking", "Moving block"],
  );
});

test("an abnormal uncoupling gives its cause in words", () => {
  const params = { partner: "T2", cause: "link" };
  assert.equal(
    alarmText(line, { code: "coupling_broken", subject: "T1", params }).detail,
    "Train T1 from train T2: the train-to-train link was lost",
  );
});
