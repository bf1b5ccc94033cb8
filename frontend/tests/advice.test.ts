import assert from "node:assert/strict";
import { test } from "node:test";
import type { PredictedTrip } from "../src/advice/foresight.ts";
import { Layout } from "../src/diagram/layout.ts";
import { predictedStrokes } from "../src/graph/predicted.ts";
import type { Stay } from "../src/timetable/network.ts";
import { network } from "./timetables.ts";

const layout = new Layout(network);

function spans(calls: PredictedTrip["calls"], actual: Stay[]): number[][] {
  const strokes = predictedStrokes(layout, { trip: "1", delay_s: 0, calls }, actual);
  return strokes.map(({ from_s, to_s }) => [from_s, to_s]);
}

test("a predicted line carries on from the last actual call, and leaves out what has happened", () => {
  const calls: PredictedTrip["calls"] = [
    [0, "A", null, 0, false],
    [1, "B", 100, 130, false],
    [2, "C", 230, null, false],
  ];
  const [a, b, c] = [
    { station: "A", arrival_s: null, departure_s: 5 },
    { station: "B", arrival_s: 104, departure_s: null },
    { station: "C", arrival_s: 235, departure_s: null },
  ];
  assert.deepEqual(spans(calls, []), [[0, 230]]);
  assert.deepEqual(spans(calls, [a, b]), [[104, 230]]);
  assert.deepEqual(spans(calls, [a, b, c]), []);
});

test("a trip that is turned short is drawn on both sides of the gap", () => {
  const calls: PredictedTrip["calls"] = [
    [0, "A", null, 0, false],
    [1, "B", 100, null, false],
    [2, "C", null, 400, false],
    [3, "D", 500, null, false],
  ];
  assert.deepEqual(spans(calls, []), [
    [0, 100],
    [400, 500],
  ]);
});
