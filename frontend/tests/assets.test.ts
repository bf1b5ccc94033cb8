import assert from "node:assert/strict";
import { test } from "node:test";
import type { Asset, Condition, Series, Warning } from "../src/assets/api.ts";
import { projection } from "../src/assets/figures.ts";
import { type Filter, Register } from "../src/assets/register.ts";

const asset = (id: string, parent: string | null, subsystem: string | null) =>
  ({ id, parent, subsystem }) as Asset;
const register = new Register([
  asset("T1", null, null),
  asset("doors", "T1", "vehicle"),
  asset("door 1", "doors", "vehicle"),
  asset("door 2", "doors", "vehicle"),
  asset("ato", "T1", "onboard"),
  asset("A", null, null),
  asset("switch", "A", "trackside"),
]);
const warning = (asset: string) => ({ asset, at_s: 7200, share: 0.4, hours_left: 3 }) as Warning;
const condition = {
  failed: ["door 2"],
  warnings: [warning("ato"), warning("switch")],
} as Condition;

function shown(filter: Partial<Filter>): string[] {
  const whole = { search: "", subsystem: "", place: "", state: "", ...filter };
  const matches = register.matching(whole, condition, ({ id }) => id);
  return register.rows(matches, () => matches !== null).map(({ asset }) => asset.id);
}

test("a holder is as bad as the worst in it", () => {
  assert.deepEqual(Object.fromEntries(register.states(condition)), {
    T1: "failed",
    doors: "failed",
    "door 2": "failed",
    ato: "warning",
    A: "warning",
    switch: "warning",
  });
});

test("a filter leaves its matches under their holders", () => {
  assert.deepEqual(shown({}), ["T1", "A"]);
  assert.deepEqual(shown({ search: "２ DOOR" }), ["T1", "doors", "door 2"]);
  assert.deepEqual(shown({ state: "warning", place: "T1" }), ["T1", "ato"]);
  assert.deepEqual(shown({ subsystem: "trackside", state: "sound" }), []);
});

test("the projection runs from the trend's value to the limit, also a lower one", () => {
  const series = { expected: [95, 90], allowance: -20, warning: warning("battery") } as Series;
  assert.deepEqual(projection(series), [
    [7200, 82],
    [18_000, 70],
  ]);
  assert.deepEqual(projection({ ...series, warning: null }), []);
});
