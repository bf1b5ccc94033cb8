import assert from "node:assert/strict";
import { test } from "node:test";
import { signal } from "@preact/signals";
import { Matrix4, Vector3 } from "three";
import { SceneControl } from "../src/scene/control.ts";
import { Sightlines } from "../src/scene/sightlines.ts";
import { parseQuery, parseView, queryOf } from "../src/scene/view.ts";
import type { Subject } from "../src/shared/selection.ts";

const controlled = () => new SceneControl(signal<Subject | null>(null));

test("a view goes to another screen as JSON, and only the user's own moves are told of", () => {
  const [presenter, viewer] = [controlled(), controlled()];
  let moves = 0;
  viewer.onUserMove(() => moves++);
  presenter.pick({ kind: "station", id: "A" });
  presenter.choose({ camera: "cab", subject: "train:T1", layers: ["power", "routes"] });

  viewer.set(parseView(JSON.parse(JSON.stringify(presenter.view.value))).view);

  assert.deepEqual(viewer.view.value, presenter.view.value);
  assert.equal(moves, 0);
  viewer.pick({ kind: "train", id: "T2" });
  assert.deepEqual(viewer.viewpoint.value, { camera: "cab", subject: "train:T2", pose: null });
  viewer.pick({ kind: "signal", id: "S1" });
  assert.equal(viewer.view.value.camera, "orbit");
  assert.equal(moves, 2);
});

test("an address keeps a view, and what is wrong in one is named", () => {
  const control = controlled();
  const pose = { range_m: 80, tilt: 1.2, bearing: -0.5, target: [1, 2, 3] };
  control.set(parseView({ pose, layers: [], carrier: "B" }).view);
  const query = Object.entries(queryOf(control.view.value)).filter(([, value]) => value !== null);

  const kept = parseQuery(`${new URLSearchParams(query as string[][])}`);
  const bad = parseQuery("camera=drone&pose=0,1,x&layers=power,magic&subject=T1&carrier=A");

  assert.deepEqual(kept, { view: { pose, layers: [], carrier: "B" }, problems: [] });
  assert.deepEqual(bad.view, { carrier: "A" });
  assert.deepEqual(
    bad.problems.map(({ field, value }) => `${field}=${value}`),
    ["camera=drone", "subject=T1", "pose=0,1,x", "layers=power,magic"],
  );
});

test("a building hides what is behind it, and a column only from a still camera", () => {
  //   eye ---- | ---- target ---- [house] ---- beyond
  const column = new Matrix4().makeScale(1, 14, 1).setPosition(20, 7, 0);
  const house = new Matrix4().makeScale(20, 30, 20).setPosition(80, 15, 0);
  const sightlines = new Sightlines([{ solids: () => [column, house] }]);
  const at = (x: number, y = 10) => new Vector3(x, y, 0);

  assert.ok(!sightlines.hidden(at(0), at(40)) && sightlines.hidden(at(0), at(40), true));
  assert.ok(sightlines.hidden(at(120), at(40)) && !sightlines.hidden(at(120, 90), at(40)));
  assert.ok(sightlines.inside(at(69)) && sightlines.inside(at(21)) && !sightlines.inside(at(60)));
});

test("a tower hides a pair if it stands before either unit, however far off the camera is", () => {
  const tower = new Matrix4().makeScale(25, 120, 25).setPosition(150, 60, 80);
  const sightlines = new Sightlines([{ solids: () => [tower] }]);
  const [middle, wing] = [new Vector3(0, 10, 0), new Vector3(0, 0, 120)];
  const [low, high] = [new Vector3(1000, 200, 0), new Vector3(600, 800, 0)];

  assert.ok(!sightlines.hidden(low, middle) && sightlines.hidden(low, middle, false, wing));
  assert.ok(!sightlines.hidden(high, middle, false, wing));
});
