import assert from "node:assert/strict";
import { test } from "node:test";
import type { Draft, Patch } from "../src/plan/api.ts";
import { History } from "../src/plan/history.ts";
import { Saver } from "../src/plan/saver.ts";
import { ApiError } from "../src/shared/api.ts";
import { byId } from "../src/shared/line.ts";
import { startOf, type Trip } from "../src/timetable/trip.ts";
import { tripAt } from "./timetables.ts";

function starts(trips: ReadonlyMap<string, Trip>) {
  return Object.fromEntries([...trips].map(([id, trip]) => [id, startOf(trip)]));
}

/** Merges edits trip by trip, as the real server does. */
class Server {
  trips = byId([tripAt("a", 100), tripAt("b", 200)]);
  version = 1;
  changedAt = new Map<string, number>();
  down: "" | "reads" | "all" = "";

  write(put: Trip[], remove: string[] = []) {
    this.version++;
    for (const id of remove) this.trips.delete(id);
    for (const trip of put) this.trips.set(trip.id, trip);
    for (const id of [...remove, ...put.map((trip) => trip.id)])
      this.changedAt.set(id, this.version);
  }

  async draft() {
    if (this.down) throw new TypeError("no connection");
    const trips = structuredClone([...this.trips.values()]);
    return { id: 1, version: this.version, trips, updated_by: "li" } as Draft;
  }

  async patch(_: number, { version, put, delete: remove }: Patch) {
    if (this.down === "all") throw new TypeError("no connection");
    const touched = [...remove, ...put.map((trip) => trip.id)];
    if (touched.some((id) => (this.changedAt.get(id) ?? 0) > version))
      throw new ApiError(409, { by: "li" });
    const merged = version < this.version;
    this.write(put, remove);
    return { version: this.version, merged, conflicts: [], conflict_count: 0, trains: {} };
  }
}

async function open() {
  const server = new Server();
  const history = new History();
  return { server, history, saver: new Saver(server, await server.draft(), history) };
}

test("undo and redo retrace adding, moving and deleting, and are saved like any edit", async () => {
  const { server, history, saver } = await open();
  history.edit([tripAt("c", 300)]);
  history.edit([tripAt("a", 150)], ["b"]);
  history.edit([tripAt("a", 150)]); // changes nothing, so it is no step
  await saver.save();
  assert.deepEqual(starts(server.trips), { a: 150, c: 300 });

  history.undo();
  assert.deepEqual(starts(history.trips.value), { a: 100, b: 200, c: 300 });
  history.undo();
  assert.deepEqual(history.undo(), []);
  await saver.save();
  assert.deepEqual(starts(server.trips), { a: 100, b: 200 });

  history.redo();
  history.edit([tripAt("b", 250)]);
  assert.deepEqual(history.redo(), []);
  assert.deepEqual(starts(history.trips.value), { a: 100, b: 250, c: 300 });
});

test("another person's trips are merged in, and undo leaves them alone", async () => {
  const { server, history, saver } = await open();
  history.edit([tripAt("b", 210)]);
  await saver.save();
  server.write([tripAt("b", 999)]);
  history.edit([tripAt("a", 110)]);

  assert.equal(await saver.save(), true);
  assert.deepEqual(starts(history.trips.value), { a: 110, b: 999 });
  history.undo();
  history.undo();
  assert.deepEqual(starts(history.trips.value), { a: 100, b: 999 });
});

for (const [keep, start_s] of [
  ["mine", 110],
  ["theirs", 999],
] as const) {
  test(`a clash saves nothing until it is settled, here for ${keep}`, async () => {
    const { server, history, saver } = await open();
    server.write([tripAt("a", 999)]);
    history.edit([tripAt("a", 110), tripAt("b", 210)]);

    assert.equal(await saver.save(), false);
    assert.deepEqual(saver.clash.value, { ids: ["a"], by: "li" });
    assert.deepEqual(starts(server.trips), { a: 999, b: 200 });

    assert.equal(await saver.settle(keep), true);
    assert.deepEqual(starts(server.trips), { a: start_s, b: 210 });
  });
}

test("an edit outlives a failed save", async () => {
  const { server, history, saver } = await open();
  server.down = "all";
  history.edit([tripAt("a", 110)]);
  assert.equal(await saver.save(), false);
  assert.ok(saver.failure.value);

  server.down = "";
  assert.equal(await saver.save(), true);
  assert.equal(saver.failure.value, null);
  assert.deepEqual(starts(server.trips), { a: 110, b: 200 });
});

test("a merged change that could not be fetched is not overwritten", async () => {
  const { server, history, saver } = await open();
  server.write([], ["b"]);
  server.down = "reads";
  history.edit([tripAt("a", 110)]);
  await saver.save();

  server.down = "";
  history.edit([tripAt("b", 210)]);
  await saver.save();
  assert.deepEqual(saver.clash.value?.ids, ["b"]);
  assert.deepEqual(starts(server.trips), { a: 110 });
});
