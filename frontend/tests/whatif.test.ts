import assert from "node:assert/strict";
import { test } from "node:test";
import type { Figures, Outcome, RunCall } from "../src/whatif/api.ts";
import { runsOf } from "../src/whatif/drawing.ts";
import { cellOf } from "../src/whatif/figures.ts";
import { afterText, endingOf, parseAfter } from "../src/whatif/steps.ts";

test("a command that lasts has one that ends it", () => {
  assert.deepEqual(endingOf({ kind: "speed_limit.set", section: "S", kmh: 25 }), {
    kind: "speed_limit.cancel",
    section: "S",
  });
  assert.deepEqual(endingOf({ kind: "power.switch", supply: "P", on: false }), {
    kind: "power.switch",
    supply: "P",
    on: true,
  });
  assert.equal(endingOf({ kind: "platform.depart", platform: "A-U" }), null);
});

test("a step's time is read in minutes, up to a day", () => {
  assert.deepEqual(["2.5", "１０", "1441", "-1", ""].map(parseAfter), [150, 600, null, null, null]);
  assert.equal(afterText(605.4), "10:05");
});

test("a figure is judged against no change as both are shown", () => {
  const of = (train_delay_s: number) => ({ train_delay_s }) as Figures;
  const row = { figure: "train_delay_s", per: 60, decimals: 1 } as const;
  assert.deepEqual(cellOf(row, of(90), of(150)), {
    text: "1.5",
    difference: "−1.0",
    verdict: "better",
  });
  assert.deepEqual(cellOf(row, of(-1), of(1)), { text: "0.0" });
  assert.equal(cellOf({ ...row, better: "more" }, of(90), of(150)).verdict, "worse");
  assert.deepEqual(cellOf(row, null, of(1)), { text: "–" });
});

test("the graph draws a stuck train to the end, and nothing where a trip was given up", () => {
  const call = (trip: string, n: number, at: number | null, givenUp = false): RunCall => {
    const planned_s = 100 * n;
    return [trip, n, "ABCD"[n] ?? "", planned_s, planned_s + 20, at, null, null, false, givenUp];
  };
  const calls = [
    ...[call("held", 1, 100), call("held", 2, null)],
    ...[call("cut", 1, 100), call("cut", 2, null, true), call("cut", 3, 300)],
  ];
  const runs = runsOf({ calls, until_t: 900 } as Outcome, [["held", 0, "A", null, 20]]);
  const times = runs.map(({ pieces }) => pieces.map((stays) => stays.map((s) => s.departure_s)));
  assert.deepEqual(times, [[[20, 900]], [[null], [null]]]);
});
