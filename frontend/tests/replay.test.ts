import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import { Player } from "../src/replay/player.ts";
import { recordedNear, type Span } from "../src/replay/recordings.ts";
import { recordsAt } from "../src/replay/records.ts";
import { grouped, held, SHORTEST_S, ticksOf, whole, zoomed } from "../src/replay/zoom.ts";
import { frameAt, LOOP, trainAt } from "./support.ts";

const SPANS: Span[] = [
  [100, 200],
  [500, 510],
];

test("a time in a gap goes to the nearer edge, or over the gap when it has a heading", () => {
  const near = (t: number, heading?: number) => recordedNear(SPANS, t, heading);
  assert.deepEqual(
    [0, 150, 300, 400, 900].map((t) => near(t)),
    [100, 150, 200, 500, 510],
  );
  assert.deepEqual([near(200.1, 1), near(499.9, -1)], [500, 200]);
});

test("the timeline zooms about the pointer, from a day to two minutes", () => {
  const day: Span = [14_000, 100_400];
  const all = whole(day);
  assert.ok(all.from_t < day[0] && all.from_t + all.span_s > day[1]);
  const close = zoomed(all, 1e-9, 30_000, day);
  const share = ({ from_t, span_s }: typeof all) => ((30_000 - from_t) / span_s).toFixed(6);
  assert.deepEqual([close.span_s, share(close)], [SHORTEST_S, share(all)]);
  assert.ok(held({ from_t: 1e6, span_s: 600 }, day).from_t < day[1]);
  assert.deepEqual(ticksOf({ from_t: 50, span_s: 120 }, 4), [60, 90, 120, 150]);
  const times = [1, 2, 50, 999].map((t) => ({ t }));
  assert.deepEqual(grouped(times, { from_t: 0, span_s: 100 }, 10), [
    times.slice(0, 2),
    [{ t: 50 }],
  ]);
});

test("a list shows only what had happened by then", () => {
  const cleared = { day: 1, t: 60 };
  const alarms = [
    { id: 1, day: 0, t: 900, subject: "T01", cleared },
    { id: 2, day: 1, t: 10, subject: "T02", cleared: null },
    { id: 3, day: 1, t: 70, subject: "T01", cleared: null },
  ];
  assert.deepEqual(recordsAt(alarms, { day: 1, t: 50 }, { subject: "t01", level: "" }), [
    { ...alarms[0], cleared: null },
  ]);
  assert.deepEqual(recordsAt(alarms, { day: 1, t: 70 }, { before: 3, limit: 1 }), [alarms[1]]);
});

/** A player of a frame a second, on a clock that `pass` moves. */
function playerOf(context: TestContext) {
  const recording = { id: 1, twin: "demo", run: 1, name: null, day: 0, date: "", current: false };
  const times = SPANS.flatMap(([from, until]) =>
    Array.from({ length: until - from + 1 }, (_, i) => from + i),
  );
  const server = { up: true };
  let nowMs = 0;
  context.mock.timers.enable({ apis: ["setTimeout"] });
  context.mock.method(performance, "now", () => nowMs);
  context.mock.method(globalThis, "fetch", async (path: string) => {
    const [route = "", search] = path.split("?");
    const query = new URLSearchParams(search);
    const first = times.findLastIndex((t) => t <= Number(query.get("t")));
    const frames = times
      .slice(first, first + Number(query.get("count")))
      .map((t) => frameAt(t, trainAt("west", 40)));
    const body = route.endsWith("/1") ? { ...recording, spans: SPANS } : search ? frames : [];
    return { ok: server.up, status: 503, json: async () => body };
  });
  const pass = async (seconds: number) => {
    for (let tick = 0; tick < seconds * 5; tick++) {
      nowMs += 200;
      context.mock.timers.tick(200);
      await new Promise(setImmediate);
    }
  };
  const player = new Player({ ...recording, spans: SPANS }, LOOP);
  player.start();
  return { player, pass, server };
}

test("it plays every frame in turn, says when it crosses a gap, and stops at the end", async (context) => {
  const { player, pass } = playerOf(context);
  await player.seek({ t: 140 });
  const shown = new Set<number | undefined>();
  player.frame.subscribe((frame) => shown.add(frame?.t));
  player.setSpeed(5);
  player.play(true);
  await pass(6);
  assert.ok(Math.abs(player.t.value - 170) <= 1);
  await pass(7);
  assert.deepEqual(player.gap.value, [200, 500]);
  await pass(3);
  assert.deepEqual([player.playing.value, player.frame.value?.t], [false, 510]);
  assert.equal(shown.size, 61 + 11);
});

test("it steps over a gap both ways, and a failed seek shows as such until it succeeds", async (context) => {
  const { player, pass, server } = playerOf(context);
  await player.seek({ t: 199 });
  const seen = [];
  for (const heading of [1, 1, -1, -1] as const) {
    await player.step(heading);
    seen.push(player.frame.value?.t);
  }
  assert.deepEqual(seen, [200, 500, 200, 199]);

  server.up = false;
  void player.seek({ t: 120 });
  await pass(1);
  assert.deepEqual([player.failed.value, player.frame.value?.t], [true, 199]);
  server.up = true;
  await pass(3);
  assert.deepEqual([player.failed.value, player.frame.value?.t], [false, 120]);
});
