import assert from "node:assert/strict";
import { test } from "node:test";
import { coupledStroke } from "../src/diagram/coupled.ts";
import { Layout } from "../src/diagram/layout.ts";
import type { Draft, PlanApi } from "../src/plan/api.ts";
import { Editor } from "../src/plan/editor.ts";
import { byId } from "../src/shared/line.ts";
import { faultOf, inStep } from "../src/timetable/coupling.ts";
import { type Coupling, givenTimes, sameTrip, type Trip } from "../src/timetable/trip.ts";
import { network, tripAt } from "./timetables.ts";

const layout = new Layout(network);
const leader = tripAt("1", 1000);

function follower(changes: Partial<Coupling> = {}, id = "3"): Trip {
  const coupling: Coupling = { how: "virtual", leader: "1", join: "A", part: "C", ...changes };
  return { ...tripAt(id, 2000), coupling };
}

function editorOf(...trips: Trip[]): Editor {
  const findings = { conflicts: [], conflict_count: 0, trains: {} };
  const api = { patch: async () => ({ ...findings, version: 2, merged: false }) };
  const draft = { id: 1, version: 1, trips, ...findings };
  return new Editor(api as unknown as PlanApi, layout, draft as unknown as Draft);
}

const leaders = (editor: Editor) =>
  Object.fromEntries(editor.trips.value.map((trip) => [trip.id, trip.coupling?.leader ?? null]));

test("a changed coupling is a change, and a default that is spelt out is none", () => {
  assert.ok(sameTrip(follower(), follower({ joins: "platform" })));
  assert.ok(sameTrip(leader, { ...leader, coupling: null }));
  assert.ok(!sameTrip(follower(), follower({ parts: "moving" })));
});

test("a coupling that cannot be is refused with its cause", () => {
  const fault = (changes: Partial<Coupling>, ...others: Trip[]) =>
    faultOf(follower(changes), byId([leader, tripAt("3", 0), ...others]));
  assert.equal(fault({ joins: "depot", parts: "moving" }), null);
  assert.equal(fault({ leader: "9" }), "unknown_leader");
  assert.equal(fault({ leader: "3" }), "own_leader");
  assert.equal(fault({}, { ...leader, coupling: { how: "mechanical" } }), "leader_coupled");
  assert.equal(fault({}, follower({ leader: "3" }, "5")), "leads");
  assert.equal(fault({ join: "C" }), "order");
  assert.equal(fault({}, { ...leader, calls: leader.calls.toSpliced(1, 1) }), "not_shared");
  assert.equal(fault({ parts: "depot" }), "depot");
  assert.equal(fault({ part: "D", parts: "moving" }), "moving");
  assert.equal(fault({}, follower({ join: "C", part: "D" }, "5")), "two_followers");
  assert.equal(fault({ part: "B" }, follower({ join: "C", part: "D" }, "5")), null);
});

test("a follower takes its leader's times, and keeps its distance before and after", () => {
  const times = (changes: Partial<Coupling>) => {
    const timed = inStep(network, follower(changes), leader);
    assert.deepEqual(timed && inStep(network, timed, leader), timed);
    return givenTimes(timed?.calls ?? []).map((s) => s - 1000);
  };
  assert.deepEqual(times({ part: "D" }), [0, 100, 130, 230, 260, 360]);
  assert.deepEqual(times({ join: "B" }), [25, 125, 130, 230, 350, 450]);
  assert.deepEqual(times({ joins: "moving", parts: "moving" }), [90, 100, 130, 230, 260, 450]);
});

test("the band runs from the joining to the parting, which on the move is halfway", () => {
  const band = coupledStroke(layout, follower({ join: "B", parts: "moving" }));
  const [piece = []] = band?.pieces ?? [];
  assert.deepEqual(piece.slice(0, 2), [2100, layout.y("B")]);
  assert.equal(piece.at(-2), 2310);
  assert.ok(Math.abs((piece.at(-1) ?? 0) - (layout.y("C") + layout.y("D")) / 2) < 1e-9);
});

test("followers stay with a renumbered leader, and are told to run alone when it is deleted", () => {
  const editor = editorOf(leader, follower());
  editor.renumber(leader, "7");
  assert.deepEqual(leaders(editor), { 7: null, 3: "7" });
  editor.remove();
  assert.deepEqual(leaders(editor), { 3: null });
  assert.deepEqual(editor.uncoupled.value, { why: "left_alone", ids: ["3"] });
  editor.step("undo");
  assert.deepEqual([leaders(editor), editor.uncoupled.value], [{ 7: null, 3: "7" }, null]);
});

test("copies of a pair are pairs, and a follower that is copied alone runs alone", () => {
  const editor = editorOf(leader, follower());
  editor.select(["3", "1"]);
  editor.copy(300, 2);
  assert.deepEqual(leaders(editor), { 1: null, 3: "1", 5: "7", 7: null, 9: "11", 11: null });
  editor.select(["3"]);
  editor.copy();
  assert.equal(leaders(editor)[13], null);
  assert.deepEqual(editor.uncoupled.value, { why: "copied_alone", ids: ["13"] });
});
