import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import type { Stroke } from "../src/dispatch/layout/arrange.ts";
import { extentOf } from "../src/dispatch/layout/fold.ts";
import { cross, meet, type Point, pairs } from "../src/dispatch/layout/plane.ts";
import { Schematic } from "../src/dispatch/layout/schematic.ts";
import type { Line } from "../src/shared/line.ts";
import { LOOP, lineOf, segment } from "./support.ts";

const BUILT: Record<string, Line> = JSON.parse(
  execFileSync(".venv/bin/python", ["-m", "frontend.tests.lines"], {
    cwd: `${import.meta.dirname}/../..`,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  }),
);

function straight(id: string, start: string, end: string, ...plan: number[]) {
  const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = plan;
  return segment(id, start, end, [
    [x0, y0, 10],
    [x1, y1, 10],
  ]);
}

const RING = lineOf({
  segments: [
    straight("a", "A", "B", 0, 0, 900, 0),
    straight("b", "B", "C", 900, 0, 400, 500),
    straight("c", "C", "A", 400, 500, 0, 0),
  ],
});

//              /== out ==\
//  == stem == P           round
//              \== back =/
const BALLOON = lineOf({
  segments: [
    straight("stem", "A", "P", 0, 0, 300, 0),
    straight("out", "P", "B", 300, 0, 400, 90),
    straight("round", "B", "C", 400, 90, 400, -90),
    straight("back", "C", "P", 400, -90, 300, 0),
  ],
  switches: [{ id: "P", toe: "stem", normal: "out", reverse: "back", length_m: 25 }],
});

const LINES = Object.entries({ ...BUILT, loop: LOOP, ring: RING, balloon: BALLOON });
/** More than the width of a drawn track. */
const APART = 7;

function distance([x, y]: Point, [[x0, y0], [x1, y1]]: [Point, Point]): number {
  const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const share = Math.min(Math.max(along || 0, 0), 1);
  return Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
}

/** Whether they cross, or come close anywhere but at a node that they share. */
function clash(a: Stroke, b: Stroke): boolean {
  const nodes = [a.segment.start, a.segment.end];
  const joined = nodes.includes(b.segment.start) || nodes.includes(b.segment.end);
  const near = (one: Stroke, other: Stroke) =>
    one.points.some((point) => {
      const shared = other.points.some((p) => Math.hypot(p[0] - point[0], p[1] - point[1]) < 0.01);
      const least = joined ? 0.01 : APART;
      return !(joined && shared) && pairs(other.points).some((s) => distance(point, s) < least);
    });
  const crossing = pairs(a.points).some((s) => pairs(b.points).some((other) => cross(s, other)));
  return (crossing && !a.flyover && !b.flyover) || near(a, b) || near(b, a);
}

for (const [name, line] of LINES) {
  const schematic = new Schematic(line);

  test(`${name}: no tracks overlap, and only a flyover crosses another`, () => {
    const boxed = schematic.strokes.map((stroke) => ({ stroke, box: extentOf([stroke]) }));
    const clashes = boxed.flatMap(({ stroke, box }, i) => {
      const { left, top, right, bottom } = box;
      const wider = {
        left: left - APART,
        top: top - APART,
        right: right + APART,
        bottom: bottom + APART,
      };
      return boxed
        .slice(i + 1)
        .filter((other) => meet(wider, other.box) && clash(stroke, other.stroke))
        .map((other) => `${stroke.segment.id} and ${other.stroke.segment.id}`);
    });
    assert.deepEqual(clashes, []);
  });

  test(`${name}: every metre is drawn once, and the legs of a switch face away from its toe`, () => {
    for (const { id, length_m } of line.segments) {
      const drawn_m = schematic.strokesOf(id).map((s) => Math.abs(s.right_m - s.left_m));
      assert.ok(Math.abs(drawn_m.reduce((a, b) => a + b, 0) - length_m) < 1e-6, id);
    }
    for (const { id, toe } of line.switches) {
      const ends = schematic.nodes.get(id) ?? [];
      const atToe = ends.find(({ stroke }) => stroke.segment.id === toe);
      assert.equal(new Set(ends.map(({ at }) => at.map(Math.round).join())).size, 1, id);
      assert.equal(ends.filter(({ way }) => way !== atToe?.way).length, 2, id);
    }
  });
}

test("the platforms of a station face each other across a clear space, and trains keep right", () => {
  for (const line of Object.values(BUILT)) {
    const schematic = new Schematic(line);
    for (const { id } of line.stations) {
      const [up, down] = ["U", "D"].map((track) => schematic.spot(`${id}-${track}`, 0));
      const [left, right] = ["U", "D"].map((track) =>
        extentOf(schematic.strokesOf(`${id}-${track}`)),
      );
      assert.deepEqual([left?.left, left?.right], [right?.left, right?.right], id);
      assert.ok(up && down && up.y > down.y, id);
      const between = {
        left: left?.left ?? 0,
        right: left?.right ?? 0,
        top: down.y + 1,
        bottom: up.y - 1,
      };
      assert.ok(!schematic.strokes.some((stroke) => meet(between, extentOf([stroke]))), id);
      assert.deepEqual([up.outside, down.outside], [1, -1], id);
    }
  }
});

test("a long line is folded into the shape of a screen, and each break has both its ends", () => {
  const { extent, breaks } = new Schematic(BUILT.long as Line);
  const aspect = (extent.right - extent.left) / (extent.bottom - extent.top);
  assert.ok(aspect > 1.4 && aspect < 2.6, String(aspect));
  assert.ok(breaks.length >= 4);
  for (const [a, b] of breaks) assert.equal(a.way, -b.way);
});

test("a ring and a reversing loop are each cut once, in their longest segment", () => {
  const cuts = (line: Line) =>
    new Schematic(line).breaks.map((ends) => ends.map(({ stroke }) => stroke.segment.id));
  assert.deepEqual(cuts(RING), [["a", "a"]]);
  assert.deepEqual(cuts(BALLOON), [["round", "round"]]);
});

test("the demo's branch leaves by one flyover", () => {
  const { strokes } = new Schematic(BUILT.demo as Line);
  const flyovers = strokes.filter(({ flyover }) => flyover).map(({ segment }) => segment.id);
  assert.deepEqual(flyovers, ["SX-ramp-D"]);
});
