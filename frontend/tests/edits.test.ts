import assert from "node:assert/strict";
import { test } from "node:test";
import { parseInterval } from "../src/shared/time.ts";
import {
  moveCall,
  restoreStop,
  setTime,
  shift,
  shortTurn,
  skipStop,
} from "../src/timetable/edits.ts";
import {
  endOf,
  freeId,
  givenTimes,
  LAST_S,
  parseNear,
  startOf,
  type Trip,
} from "../src/timetable/trip.ts";
import { network, tripAt } from "./timetables.ts";

const trip = tripAt("1", 1000);
const times = (edited: Trip | null | undefined) =>
  edited && givenTimes(edited.calls).map((s) => s - 1000);
const stations = ({ calls }: Trip) => calls.map((call) => call.station).join("");

test("a trip moves across midnight, and trips stop together at the ends of the timetable", () => {
  assert.deepEqual(shift([tripAt("1", 86_300)], 200), [tripAt("1", 86_500)]);
  const pair = [trip, tripAt("2", 1500)];
  assert.deepEqual(shift(pair, -5000).map(startOf), [0, 500]);
  assert.deepEqual(shift(pair, 1e6).map(endOf), [LAST_S - 500, LAST_S]);
});

test("one call moves no further than its neighbours, unless it carries the later ones", () => {
  assert.deepEqual(times(moveCall(network, trip, 1, 20)), [0, 120, 150, 230, 260, 360]);
  assert.deepEqual(times(moveCall(network, trip, 1, 999)), [0, 200, 230, 230, 260, 360]);
  assert.deepEqual(times(moveCall(network, trip, 1, -999)), [0, 0, 30, 230, 260, 360]);
  assert.deepEqual(times(moveCall(network, trip, 2, 500, true)), [0, 100, 130, 730, 760, 860]);
});

test("a call with no time is placed between its neighbours, and gets times when it is moved", () => {
  const blank = { ...trip, calls: trip.calls.with(1, { station: "B" }) };
  assert.deepEqual(network.complete(blank), network.complete(trip));
  assert.deepEqual(times(moveCall(network, blank, 1, 10)), [0, 110, 140, 230, 260, 360]);
});

test("a call with one time gets the station's dwell", () => {
  const calls = trip.calls
    .with(1, { station: "B", departure_s: 1130 })
    .with(2, { station: "C", arrival_s: 1230 });
  assert.deepEqual(network.complete({ ...trip, calls }), network.complete(trip));
});

test("a typed time pushes the times that it passes, and may not go backwards", () => {
  assert.deepEqual(times(setTime(trip, 1, "departure_s", 1150)), [0, 100, 150, 230, 260, 360]);
  assert.deepEqual(times(setTime(trip, 1, "arrival_s", 1200)), [0, 200, 230, 330, 360, 460]);
  assert.deepEqual(times(setTime(trip, 1, "arrival_s", null)), [0, 130, 230, 260, 360]);
  assert.equal(setTime(trip, 2, "arrival_s", 1100), null);
  assert.equal(setTime(trip, 0, "departure_s", null), null);
  assert.equal(setTime(trip, 1, "arrival_s", LAST_S), null);
});

test("a short turn keeps the times between its new ends", () => {
  assert.deepEqual(shortTurn(network, trip, 1, 2).calls, [
    { station: "B", arrival_s: null, departure_s: 1130 },
    { station: "C", arrival_s: 1230, departure_s: null },
  ]);
  assert.equal(shortTurn(network, trip, 2, 2), trip);
});

test("skipping a stop gains its dwell, and restoring it gives the trip back", () => {
  const express = skipStop(network, trip, 1);
  assert.equal(stations(express), "ACD");
  assert.deepEqual(times(express), [0, 200, 230, 330]);
  assert.deepEqual(restoreStop(network, express, 0, "B"), trip);
  assert.equal(skipStop(network, trip, 3), trip);
});

test("a stop restored to a fast run gets the running times that it needs", () => {
  const calls = [
    { station: "A", departure_s: 1000 },
    { station: "C", arrival_s: 1150 },
  ];
  assert.deepEqual(times(restoreStop(network, { id: "1", calls }, 0, "B")), [0, 100, 130, 230]);
});

test("a new number keeps the prefix, the direction and the leading zeros", () => {
  assert.equal(freeId("M007", new Set(["M009"])), "M011");
  assert.equal(freeId("099", new Set()), "101");
  assert.equal(freeId("早班", new Set()), "早班2");
});

test("a time typed for a late trip lies after midnight", () => {
  assert.equal(parseNear("00:05", 86_000), 86_700);
  assert.equal(parseNear("06:00", 86_000), 21_600);
  assert.equal(parseNear("00:05", 21_600), 300);
  assert.deepEqual(["5", "2:30", "２.５", "2:75", "-1"].map(parseInterval), [
    300,
    150,
    150,
    null,
    null,
  ]);
});
