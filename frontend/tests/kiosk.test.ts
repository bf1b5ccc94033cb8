import assert from "node:assert/strict";
import { test } from "node:test";
import { computed, signal } from "@preact/signals";
import type { Feed, Health } from "../src/shared/feed.ts";
import { runKiosk } from "../src/watch/kiosk.ts";
import { Visit } from "../src/watch/visit.ts";

test("a kiosk goes on through busy places, a lost network and a lost tour", async (context) => {
  const fates = ["busy", "offline", "unfit", "closed", "silent", "done", "done"];
  const [asked, watched]: [string[], string[]] = [[], []];
  const health = signal<Health>("live");
  const frame = signal<object>({});
  const feed = {
    twin: "demo",
    health,
    frame,
    live: computed(() => health.value === "live"),
    turnTo(twin: string) {
      if (twin === this.twin) return;
      this.twin = twin;
      watched.push(twin);
      frame.value = twin === "done" ? { sandbox: { scenario: { done: true } } } : {};
      health.value = twin === "closed" || twin === "silent" ? twin : "live";
    },
  };
  Object.assign(globalThis, { document: { cookie: "" } });
  context.mock.timers.enable({ apis: ["setTimeout"] });
  context.mock.method(globalThis, "fetch", async (_: string, { body }: RequestInit) => {
    asked.push(JSON.parse(body as string).tour);
    const fate = fates.shift();
    if (!fate) health.value = "link_ended";
    if (!fate || fate === "offline") throw new TypeError("Failed to fetch");
    const run = { id: fate, state: fate === "unfit" ? "failed" : "ready" };
    return Response.json(run, { status: fate === "busy" ? 429 : 202 });
  });
  const text = { en: "", zh: "" };
  const tours = ["a", "b", "c"].map((id) => ({ id, title: text, summary: text }));
  let ended = false;

  void runKiosk(new Visit(feed as unknown as Feed, tours, { owner: false }), () => {}).then(() => {
    ended = true;
  });
  for (let s = 0; s < 1000 && !ended; s++) {
    context.mock.timers.tick(1000);
    await new Promise(setImmediate);
  }

  assert.equal(asked.join(""), "abcabcab");
  assert.equal(watched.join(), "closed,demo,silent,demo,done,demo,done,demo");
  assert.ok(ended);
});
