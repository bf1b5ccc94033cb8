import assert from "node:assert/strict";
import { test } from "node:test";
import { type Filter, matchingGroups } from "../src/alarms/filter.ts";
import {
  groupAlarms,
  levelToSound,
  placeOf,
  splitShelved,
  toAcknowledge,
} from "../src/shared/alarms.ts";
import type { Alarm } from "../src/shared/frame.ts";
import { lineOf } from "./support.ts";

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

test("consequences that outlast their cause stay together, under the oldest", () => {
  assert.deepEqual(listed(alarm(2, 3, 1), alarm(3, 3, 1), alarm(4, 3, 3), alarm(6, 3, 5)), [
    [3, 6, []],
    [3, 2, [4, 3]],
  ]);
});

test("a shelved alarm takes its consequences along, but never a graver one", () => {
  const cause = { ...alarm(1, 2), shelved_until_t: 900 };
  const { shown, shelved } = splitShelved([cause, alarm(2, 3, 1), alarm(3, 1, 1), alarm(4, 3)]);
  assert.deepEqual(
    [shown, shelved].map((part) => part.map(({ id }) => id)),
    [
      [3, 4],
      [1, 2],
    ],
  );
});

test("one acknowledgement covers a cause and its consequences", () => {
  const known = { ...alarm(3, 2), acknowledged: true };
  assert.deepEqual(toAcknowledge([alarm(1, 2), alarm(2, 3, 1), known, alarm(4, 3, 3)]), [1, 4]);
});

test("a new alarm sounds once, and a grave one goes on until it is acknowledged or shelved", () => {
  const heard = new Set([1, 2]);
  const times = (alarms: Alarm[], insisting = true) =>
    Array.from({ length: 40 }, (_, s) => levelToSound(alarms, heard, s, insisting)).filter(Boolean)
      .length;
  assert.equal(levelToSound([alarm(1, 3), alarm(2, 2)], new Set([9]), 1, false), 2);
  assert.equal(levelToSound([alarm(1, 3), alarm(2, 3, 1)], new Set([1]), 1, true), null);
  assert.deepEqual([times([alarm(1, 1)]), times([alarm(1, 2)]), times([alarm(1, 3)])], [10, 2, 0]);
  assert.equal(times([alarm(1, 1)], false), 0);
  assert.equal(
    times([
      { ...alarm(1, 1), acknowledged: true },
      { ...alarm(2, 2), shelved_until_t: 900 },
    ]),
    0,
  );
});

test("a filter keeps a matching consequence under its cause", () => {
  const alarms = [
    { ...alarm(1, 2), code: "section_blocked", subject: "S4" },
    { ...alarm(2, 3, 1), code: "train_late", subject: "T1" },
    { ...alarm(3, 3, 1), code: "train_late", subject: "T2" },
  ];
  const found = (filter: Partial<Filter>) =>
    matchingGroups(lineOf({}), alarms, {
      level: "",
      code: "",
      words: "",
      unacknowledged: false,
      ...filter,
    }).flatMap((group) => [group.root, ...group.consequences].map(({ id }) => id));
  assert.deepEqual(found({ words: " LATE ｔ２" }), [1, 3]);
  assert.deepEqual(found({ code: "section_blocked" }), [1, 3, 2]);
  assert.deepEqual(found({ level: "1" }), []);
});

test("an alarm's code tells a section from a train of the same name", () => {
  const place = (code: string) => placeOf(lineOf({}), { code, subject: "T1" })?.kind;
  assert.deepEqual(["axle_counter_failed", "train_late", "no_train"].map(place), [
    "section",
    "train",
    undefined,
  ]);
});
