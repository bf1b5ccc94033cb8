import assert from "node:assert/strict";
import { test } from "node:test";
import { groupAlarms } from "../src/shared/alarms.ts";
import type { Alarm } from "../src/shared/frame.ts";

function alarm(id: number, level: Alarm["level"], root: number | null = null): Alarm {
  return { id, level, root, code: "", subject: "", day: 0, t: 0, params: {} };
}

/** Each group as its level, its root and its consequences. */
function listed(...alarms: Alarm[]) {
  return groupAlarms(alarms).map((g) => [g.level, g.root.id, g.consequences.map(({ id }) => id)]);
}

test("consequences fold under their root, gravest and then newest first", () => {
  assert.deepEqual(listed(alarm(1, 2), alarm(2, 3, 1), alarm(3, 3, 1), alarm(4, 2), alarm(5, 3)), [
    [2, 4, []],
    [2, 1, [3, 2]],
    [3, 5, []],
  ]);
});

test("a group ranks by its gravest member, however far down the chain", () => {
  assert.deepEqual(listed(alarm(1, 3), alarm(2, 3, 1), alarm(3, 1, 2), alarm(4, 2)), [
    [1, 1, [3, 2]],
    [2, 4, []],
  ]);
});

test("a consequence whose root has ended stands alone, and keeps its own", () => {
  assert.deepEqual(listed(alarm(2, 3, 1), alarm(3, 3, 1), alarm(4, 3, 3)), [
    [3, 3, [4]],
    [3, 2, []],
  ]);
});
