import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settled } from "node:timers/promises";
import { Driver } from "../src/cab/driver.ts";
import { Recorder } from "../src/cab/recorder.ts";
import { isOverspeeding, lampsOf } from "../src/cab/status.ts";
import type { Frame, TrainView } from "../src/shared/frame.ts";
import { frameAt, lineOf, trainAt } from "./support.ts";

const train = (more: Partial<TrainView>) => trainAt("a", 0, more);

/** A driver, and the handle positions that it has sent. */
function driving() {
  const sent: unknown[] = [];
  const driver = new Driver(async (command) => {
    sent.push("handle" in command && command.handle);
  });
  driver.take(train({}));
  return { driver, sent };
}

test("a standing train is taken braked, and only the newest waiting position is sent", async () => {
  const { driver, sent } = driving();
  for (const handle of [-0.5, 0.3, 7]) driver.move(handle);
  await settled();
  driver.handBack();
  driver.move(0.5);
  await settled();
  assert.deepEqual(sent, [-1, 1, null]);
});

test("the handle follows the twin once its own commands have settled", async () => {
  const { driver } = driving();
  await settled();
  const frames = (count: number, handle: number | null) => {
    for (let i = 0; i < count; i++) driver.follow([train({ handle })]);
    return [driver.train.value, driver.handle.value];
  };
  assert.deepEqual(frames(2, null), ["T1", -1]);
  assert.deepEqual(frames(5, 0.5), ["T1", 0.5]);
  assert.equal(frames(1, null)[0], null);
});

test("the cause of a brake outlasts its release, but not a jump back in time", () => {
  const recorder = new Recorder();
  recorder.take(frameAt(10, train({ speed_mps: 10 })));
  recorder.take(frameAt(11, train({ speed_mps: 10, brake: "overspeed" })));
  for (const _paused of [1, 2]) recorder.take(frameAt(21, train({})));
  assert.deepEqual(recorder.lastBraking("T1"), { cause: "overspeed", day: 0, t: 11 });
  assert.deepEqual(
    recorder.samples("T1").map(({ run_m, tripped }) => [run_m, tripped]),
    [
      [0, false],
      [10, true],
      [60, false],
    ],
  );
  recorder.take(frameAt(5, train({})));
  assert.deepEqual([recorder.lastBraking("T1"), recorder.samples("T1").length], [null, 1]);
});

test("the overspeed warning comes before ATP brakes", () => {
  const warned = (speed_mps: number) =>
    isOverspeeding(train({ speed_mps, ato_mps: 20, permitted_mps: 22 }));
  assert.deepEqual([20.2, 21].map(warned), [false, true]);
  assert.ok(isOverspeeding(train({ speed_mps: 20.3, ato_mps: 20, permitted_mps: 20.4 })));
  assert.equal(isOverspeeding(train({ speed_mps: 30, mode: "EUM" })), false);
});

test("only what is abnormal lights a lamp in colour", () => {
  const abnormal = (more: Partial<TrainView>, state: Partial<Frame> = {}) => {
    const shown = train({ cells: ["A1", "B1"], platform: "P", stop_m: 0.1, ...more });
    return lampsOf(lineOf({}), frameAt(0, shown, 1, state), shown)
      .filter(([, , look]) => look === "caution" || look === "error")
      .map(([, text]) => text);
  };
  const alarm = { id: 1, code: "redundancy_lost", level: 3, subject: "T1", day: 0, t: 0 } as const;
  assert.deepEqual(abnormal({ doors: "open", door_permitted: true }), []);
  assert.deepEqual(abnormal({ mode: "RM", stop_m: -1.5, failed: ["ato"] }, { held: ["P"] }), [
    "Interlocking, by signals",
    "1.50 m past the mark",
    "Held",
    "ATO",
  ]);
  assert.deepEqual(abnormal({ sighted: "signal", sighted_m: 90, wake_stage: "self_test" }), []);
  assert.deepEqual(
    abnormal(
      { sighted: "person", sighted_m: 260, requests: "CAM", wake_stage: "failed" },
      {
        weather: { sky: "clear", wind_mps: 18, special: true },
        platforms: [{ id: "P", proved: false }],
      },
    ),
    [
      "person at 260 m",
      "At the next standstill",
      "Asks for CAM",
      "Wake-up failed",
      "Not proved closed",
    ],
  );
  assert.deepEqual(abnormal({}, { alarms: [{ ...alarm, params: { network: "A" } }] }), [
    "Network B only",
  ]);
});
