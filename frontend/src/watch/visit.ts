/** Which twin is being watched: the live line, or a sandbox in which a tour plays. */

import { computed, effect, signal } from "@preact/signals";
import type { Text } from "../sandbox/scenario.ts";
import { ApiError, get, send } from "../shared/api.ts";
import type { Feed } from "../shared/feed.ts";
import type { Frame } from "../shared/frame.ts";

const POLL_MS = 300;
const BUSY_RETRY_MS = 4000;
const PATIENCE_MS = 120_000;

export interface Tour {
  id: string;
  title: Text;
  summary: Text;
}

interface TourRun {
  id: string;
  state: "preparing" | "ready" | "failed";
}

/** How a wish for a tour stands, until its twin is watched. */
export type Wish = "preparing" | "busy" | "unfit" | "lost";

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export class Visit {
  readonly feed: Feed;
  readonly home: string;
  readonly tours: Tour[];
  readonly twin = signal("");
  readonly wish = signal<Wish | null>(null);
  /** Why the line cannot host a tour, by the tour's id, as far as that is known yet. */
  readonly unfit = signal<Record<string, Text>>({});
  /** The newest frame that has been seen of the live line. */
  readonly homeFrame = signal<Frame | null>(null);
  readonly scenario = computed(() => this.feed.frame.value?.sandbox?.scenario ?? null);
  readonly touring = computed(() => this.twin.value !== this.home);
  /** A user's tours are sandboxes of their own, to be closed. A link's are shared. */
  private readonly owner: boolean;
  private readonly share: number | undefined;
  private turn = 0;

  /** `share` is the link that a user presents to. */
  constructor(feed: Feed, tours: Tour[], { owner, share }: { owner: boolean; share?: number }) {
    this.feed = feed;
    this.home = feed.twin;
    this.twin.value = feed.twin;
    this.tours = tours;
    this.owner = owner;
    this.share = share;
    effect(() => {
      if (feed.live.value && feed.twin === this.home) this.homeFrame.value = feed.frame.value;
    });
    effect(() => {
      if (feed.health.value !== "closed" || !this.touring.peek()) return;
      const cutShort = !this.scenario.peek()?.done;
      const wish = this.wish.peek();
      this.turnTo(this.home);
      this.wish.value = wish ?? (cutShort ? "lost" : null);
    });
  }

  /** Without an answer every tour is offered, and one that does not fit says so when chosen. */
  async findUnfit(): Promise<void> {
    const path = `twins/${encodeURIComponent(this.home)}/tours/unfit`;
    const found = await get<{ id: string; reason: Text }[]>(path).catch(() => []);
    this.unfit.value = Object.fromEntries(found.map(({ id, reason }) => [id, reason]));
  }

  get playable(): Tour[] {
    return this.tours.filter(({ id }) => !this.unfit.value[id]);
  }

  /** Also gives up any tour that is not yet ready. */
  goTo(twin: string): void {
    this.turn++;
    this.wish.value = null;
    this.turnTo(twin);
  }

  /** True once it plays. With `queue`, it waits for a place while all are in use. */
  async startTour(tour: string, queue = true): Promise<boolean> {
    const turn = ++this.turn;
    const wanted = () => turn === this.turn;
    this.wish.value = "preparing";
    const outcome = await this.prepare(tour, wanted).catch((error): Wish => {
      return error instanceof ApiError && error.status === 429 ? "busy" : "lost";
    });
    if (typeof outcome !== "string") {
      const plays = wanted() && outcome.state === "ready";
      if (plays) this.goTo(outcome.id);
      else this.close(outcome.id);
      if (!plays && wanted()) this.wish.value = outcome.state === "failed" ? "unfit" : "lost";
      return plays;
    }
    if (!wanted()) return false;
    this.wish.value = outcome;
    if (outcome !== "busy" || !queue) return false;
    this.turnTo(this.home); // the tour that is being watched may hold the very place
    await pause(BUSY_RETRY_MS);
    if (!wanted()) return false;
    const again = this.startTour(tour);
    this.wish.value = "busy";
    return again;
  }

  private async prepare(tour: string, wanted: () => boolean): Promise<TourRun> {
    const path = `twins/${encodeURIComponent(this.home)}/tours`;
    let run: TourRun = await (await send("POST", path, { tour, share: this.share })).json();
    if (wanted()) this.wish.value = "preparing";
    const deadlineMs = performance.now() + PATIENCE_MS;
    while (run.state === "preparing" && wanted() && performance.now() < deadlineMs) {
      await pause(POLL_MS);
      run = await get(`tours/${run.id}`);
    }
    return run;
  }

  private turnTo(twin: string): void {
    const left = this.twin.peek();
    const gone = this.feed.health.peek() === "closed";
    this.twin.value = twin;
    this.feed.turnTo(twin);
    // A presenter's guests are still in it; the next tour takes its place.
    if (left !== twin && left !== this.home && !gone && !this.share) this.close(left);
  }

  private close(sandbox: string): void {
    if (this.owner) send("DELETE", `sandboxes/${sandbox}`).catch(() => {}); // or else it expires
  }
}
