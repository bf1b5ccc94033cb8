import assert from "node:assert/strict";
import { test } from "node:test";
import { stopAt, strokeAt } from "../src/diagram/hit.ts";
import { Layout } from "../src/diagram/layout.ts";
import { Viewport } from "../src/diagram/viewport.ts";
import { progressOf } from "../src/graph/progress.ts";
import { merged } from "../src/graph/today.ts";
import { dayTypeOn, monthOf, removeDayType, setDate, toggleWeekday } from "../src/plan/calendar.ts";
import { literal } from "../src/ui/literal.ts";
import { network, tripAt } from "./timetables.ts";

const layout = new Layout(network);

test("a branch is a band of its own, which repeats the junction", () => {
  assert.equal(layout.rows.map((row) => row.station + row.band).join(" "), "A0 B0 C0 D0 B1 E1");
  const [a, b, , , junction, e] = layout.rows.map((row) => row.y);
  const calls = [
    { station: "A", departure_s: 0 },
    { station: "E", arrival_s: 200 },
  ];
  assert.deepEqual(layout.stroke({ id: "1", calls }).pieces, [
    [0, a, 100, b],
    [100, junction, 200, e],
  ]);
});

test("the pointer finds the nearest trip and its call, also after a zoom about that point", () => {
  const view = new Viewport();
  view.show(0, 2000);
  const strokes = [layout.stroke(tripAt("1", 100)), layout.stroke(tripAt("2", 600))];
  const point = { x: view.scale.value.x(715), y: view.scale.value.y(layout.y("B")) };
  view.zoom(3, point.x);
  const found = strokeAt(view.scale.value, strokes, point);
  assert.equal(found?.id, "2");
  assert.equal(stopAt(view.scale.value, found, point), 1);
  assert.equal(strokeAt(view.scale.value, strokes, { ...point, x: point.x - 100 }), null);
});

test("actual running grows call by call, and gives a trip's state and delay", () => {
  const trip = tripAt("1", 1000);
  let actuals = merged(new Map(), [["1", 0, "A", 970, null]]);
  const progress = (now_s: number) => {
    const { state, delay_s } = progressOf(layout, trip, actuals.get("1") ?? [], now_s);
    return [state, delay_s];
  };
  assert.deepEqual(progress(1000), ["waiting", 0]);
  assert.deepEqual(progress(1004), ["waiting", 4]);
  actuals = merged(actuals, [
    ["1", 0, "A", 970, 1005],
    ["1", 1, "B", 1250, null],
  ]);
  assert.deepEqual(progress(1260), ["running", 150]);
  assert.deepEqual(progress(1330), ["running", 200]); // held at B
  actuals = merged(actuals, [["1", 3, "D", 1400, 1500]]);
  assert.deepEqual(progress(9000), ["done", 40]);
});

test("a date takes its own day type before that of its weekday", () => {
  const day_types = [
    { name: "work", revision: 1, weekdays: [1, 7] },
    { name: "rest", revision: 2, weekdays: [] },
  ];
  const week = toggleWeekday({ version: 0, day_types, dates: [] }, "rest", 7);
  const calendar = setDate(week, "2024-01-01", "rest");
  const dates = ["2024-01-01", "2024-01-02", "2024-01-07", "2024-01-08"];
  assert.deepEqual(
    dates.map((date) => dayTypeOn(calendar, date)),
    [1, -1, 1, 0],
  );
  assert.deepEqual(removeDayType(calendar, "rest").dates, []);
  assert.equal(monthOf("2023-12-31", 2).at(-1), "2024-02-29");
});

test("text reaches Plotly with no tags or entities", () => {
  const trace = { text: ['<a href="/">&lt;'], y: [1, null], hovertemplate: "<extra></extra>" };
  assert.deepEqual(literal(trace), { ...trace, text: ['&lt;a href="/"&gt;&amp;lt;'] });
});
