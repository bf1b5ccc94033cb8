/**
 * The connection to one twin. It reconnects by itself and knows how old its data is. During a
 * replay it stays connected, but gives the views the recording in place of the present.
 */

import { batch, computed, signal } from "@preact/signals";
import type { Player } from "../replay/player.ts";
import { ApiError, get, linkHasEnded, type Me, openSocket, request } from "./api.ts";
import { type Frame, parseFrame } from "./frame.ts";
import type { Line } from "./line.ts";

const STALE_AFTER_MS = 3000;
/** An open socket this quiet may be dead at the far end, so a new one is tried. */
const GIVE_UP_AFTER_MS = 15_000;
const SHORTEST_GAP_MS = 2000;
const GAP_SHOWN_MS = 60_000;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;
/** The Date header counts whole seconds, and the server refreshes it once a second. */
const DATE_HEADER_SLACK_MS = 2000;

/** Doubles with each failure; the jitter keeps a room of screens from returning all at once. */
export function retryDelayMs(failures: number, random: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS) * (0.5 + random / 2);
}

export type Health =
  | "connecting"
  | "live"
  | "silent"
  | "offline"
  | "signed_out"
  | "role_changed"
  | "closed"
  | "link_ended";

/** The server closes a socket with one of these codes when its user may no longer have it. */
const REVOKED: Record<number, Health> = {
  4401: "signed_out",
  4403: "role_changed",
  4404: "closed",
  4410: "link_ended",
};

export class Feed {
  twin: string;
  readonly me = signal<Me | null>(null);
  readonly replay = signal<Player | null>(null);
  /** The twin's newest frame, even during a replay. */
  readonly present = signal<Frame | null>(null);
  readonly line = computed((): Line | null => this.replay.value?.line ?? this.presentLine.value);
  readonly frame = computed(() => (this.replay.value?.frame ?? this.present).value);
  /** Changes whenever the frames go to another time in a replay, or into or out of one. */
  readonly cut = computed(() => `${this.replay.value?.path} ${this.replay.value?.cuts.value}`);
  readonly health = signal<Health>("connecting");
  /** Whether `frame` is up to date: with the twin, or with the replay's playhead. */
  readonly live = computed(() =>
    this.replay.value ? !this.replay.value.failed.value : this.health.value === "live",
  );
  readonly disk = computed(() => this.present.value?.disk ?? "ok");
  readonly isSandbox = computed(() => Boolean(this.present.value?.sandbox));
  readonly ownSandbox = computed(
    () => this.isSandbox.value && this.present.value?.sandbox?.owner === this.me.value?.name,
  );
  /** Whole seconds since the newest frame. */
  readonly age_s = signal(0);
  /** For a minute after a break in the frames, how long it was. Otherwise 0. */
  readonly gap_s = signal(0);

  private readonly first: string;
  /** Grows with each hang-up, so that a connection under way can tell that it is not wanted. */
  private turn = 0;
  private socket: WebSocket | null = null;
  private readonly presentLine = signal<Line | null>(null);
  private readonly lines = new Map<string, Line>();
  private seating: string | undefined;
  private failures = 0;
  private freshAtMs = 0;
  private heardAtMs = 0;
  private resumedAtMs = 0;
  private serverAheadMs = 0;

  constructor(twin: string) {
    this.twin = twin;
    this.first = twin;
  }

  start(): void {
    void this.connect();
    let lastMs = performance.now();
    setInterval(() => {
      // After the page itself has stalled, frames may still be queued behind this timer.
      const stalled = !document.hidden && performance.now() - lastMs > STALE_AFTER_MS / 2;
      lastMs = performance.now();
      if (stalled) setTimeout(() => this.watch(), 100);
      else this.watch();
    }, 500);
  }

  /** Changes to another twin. The last frame stays until its first, and the line if it is the same. */
  turnTo(twin: string): void {
    if (twin === this.twin) return;
    this.twin = twin;
    this.failures = 0;
    this.hangUp("connecting");
    void this.connect();
  }

  /** The API's address of something that changes with time, for the moment that is shown. */
  pathOf(part: string, query: Record<string, string> = {}): string {
    const replay = this.replay.peek();
    const base = replay?.path ?? `twins/${encodeURIComponent(this.twin)}`;
    const all = `${new URLSearchParams(replay ? { ...query, t: `${this.frame.peek()?.t}` } : query)}`;
    return `${base}/${part}${all && `?${all}`}`;
  }

  /** The same line is the same object, so that views need not be built again for a replay. */
  lineOf(lineText: string, sectorsText: string, recorded?: string): Line {
    const known = this.lines.get(lineText);
    const line: Line = known ?? { ...JSON.parse(lineText), ...JSON.parse(sectorsText) };
    if (line !== this.presentLine.peek()) line.recorded = recorded;
    this.lines.set(lineText, line);
    return line;
  }

  /** The role and the line are read anew each time: either may have changed during the break. */
  private async connect(): Promise<void> {
    const { turn } = this;
    const twin = encodeURIComponent(this.twin);
    try {
      const me = await request(`me?twin=${twin}`);
      this.serverAheadMs = Date.parse(me.headers.get("Date") ?? "") - Date.now() || 0;
      this.me.value = await me.json();
      const read = async (part: string) => (await request(`twins/${twin}/${part}`)).text();
      const texts = await Promise.all([read("line"), read("sectors")]);
      if (turn !== this.turn) return;
      this.adopt(...texts);
    } catch (error) {
      if (turn !== this.turn) return;
      const fleeting = this.isSandbox.peek() || this.twin !== this.first;
      if (fleeting && error instanceof ApiError && error.status === 404) this.hangUp("closed");
      else if (linkHasEnded(error)) this.hangUp("link_ended");
      else this.retry();
      return;
    }
    this.socket = openSocket(`twins/${twin}`);
    this.heardAtMs = performance.now();
    this.socket.onmessage = (message) => this.receive(message.data);
    this.socket.onclose = ({ code }) => {
      const revoked = REVOKED[code];
      if (revoked) this.hangUp(revoked);
      else this.retry();
    };
  }

  private adopt(lineText: string, sectorsText: string): void {
    const line = this.lineOf(lineText, sectorsText);
    if (line === this.presentLine.peek()) return;
    batch(() => {
      this.present.value = null;
      this.presentLine.value = line;
    });
  }

  private receive(text: string): void {
    const frame = parseFrame(text);
    if (!frame) return;
    if (frame.line !== this.presentLine.value?.id) {
      this.retry();
      return;
    }
    this.failures = 0;
    this.heardAtMs = performance.now();
    this.followSeats(frame);
    const broken = this.present.value && ["silent", "offline"].includes(this.health.value);
    const gapMs = broken ? this.heardAtMs - this.freshAtMs : 0;
    // A snapshot may be the last word of a twin that stopped long ago.
    if (frame.sent_at !== this.present.value?.sent_at) {
      const waitedMs =
        Date.now() + this.serverAheadMs - frame.sent_at * 1000 - DATE_HEADER_SLACK_MS;
      this.freshAtMs = this.heardAtMs - (frame.type === "snapshot" ? Math.max(0, waitedMs) : 0);
    }
    batch(() => {
      this.present.value = frame;
      this.health.value = "live";
      this.watch();
      if (gapMs >= SHORTEST_GAP_MS && this.health.value === "live") {
        this.gap_s.value = gapMs / 1000;
        this.resumedAtMs = this.heardAtMs;
      }
    });
  }

  /** In a drill, the user's role and commands are those of their seat, which may change. */
  private followSeats({ sandbox }: Frame): void {
    const seating = sandbox?.drill ? JSON.stringify(sandbox.drill.seats) : undefined;
    if (seating === this.seating) return;
    this.seating = seating;
    get<Me>(`me?twin=${encodeURIComponent(this.twin)}`).then(
      (me) => {
        if (seating === this.seating) this.me.value = me;
      },
      () => this.retry(),
    );
  }

  private watch(): void {
    const ageMs = performance.now() - this.freshAtMs;
    this.age_s.value = Math.floor(ageMs / 1000);
    if (performance.now() - this.resumedAtMs > GAP_SHOWN_MS) this.gap_s.value = 0;
    if (this.health.value === "live" && ageMs > STALE_AFTER_MS) this.health.value = "silent";
    if (this.socket && performance.now() - this.heardAtMs > GIVE_UP_AFTER_MS) this.retry("silent");
  }

  private retry(health: Health = "offline"): void {
    this.hangUp(health);
    const { turn } = this;
    const again = () => turn === this.turn && this.connect();
    setTimeout(again, retryDelayMs(this.failures++, Math.random()));
  }

  private hangUp(health: Health): void {
    this.turn++;
    if (this.socket) {
      this.socket.onmessage = null;
      this.socket.onclose = null;
      this.socket.close();
      this.socket = null;
    }
    this.health.value = health;
  }
}
