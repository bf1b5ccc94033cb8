/** Plays one recording: where it stands, how fast it goes, and the frames that it has read ahead. */

import { batch, computed, signal } from "@preact/signals";
import type { Entry } from "../log/entry.ts";
import type { PastAlarm } from "../shared/alarms.ts";
import { get } from "../shared/api.ts";
import type { Frame } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { extentOf, type Recording, readFrames, recordedNear, type Span } from "./recordings.ts";

const TICK_MS = 200;
const REFRESH_MS = 5000;
const RETRY_MS = 2000;
const BATCH_FRAMES = 40;
/** Less than the time between any two frames. */
const INSTANT_S = 0.1;

/** A time, or the first frame that shows an alarm raised then. */
export interface Target {
  t: number;
  alarm?: number;
  heading?: number;
}

export class Player {
  readonly line: Line;
  readonly path: string;
  readonly recording;
  readonly extent = computed(() => extentOf(this.recording.value.spans));
  readonly frame = signal<Frame | null>(null);
  /** The playhead. The frame is the last one before it. */
  readonly t = signal(0);
  readonly playing = signal(false);
  readonly speed = signal(1);
  /** Grows whenever the frame does not follow on from the last. */
  readonly cuts = signal(0);
  /** The gap that the playhead was last carried over or out of. */
  readonly gap = signal<Span | null>(null);
  /** The frame is not the playhead's, as the server did not answer. */
  readonly failed = signal(false);
  readonly alarms = signal<PastAlarm[]>([]);
  /** The alarm that the playhead was sent to, until it moves on. */
  readonly alarm = signal<Target | null>(null);
  readonly commands = signal<Entry[]>([]);

  private ahead: Frame[] = [];
  private reading = false;
  private wanted: Target | null = null;
  private seeking: Promise<void> | null = null;
  private stopped = false;

  constructor(recording: Recording, line: Line) {
    this.recording = signal(recording);
    this.line = line;
    this.path = `recordings/${recording.id}`;
  }

  start(): void {
    let lastMs = performance.now();
    const tick = () => {
      if (this.stopped) return;
      const elapsed_s = Math.min(1, (performance.now() - lastMs) / 1000);
      lastMs = performance.now();
      if (this.playing.peek() && !this.seeking) this.advance(elapsed_s * this.speed.peek());
      setTimeout(tick, TICK_MS);
    };
    tick();
    void this.refresh();
  }

  stop(): void {
    this.stopped = true;
  }

  /** Of many in quick succession, only the first and the last are fetched. */
  seek(target: Target): Promise<void> {
    const { spans } = this.recording.peek();
    const t = recordedNear(spans, target.t, target.heading);
    const after = spans.findIndex(([from_t]) => from_t > target.t);
    const next = Math.abs(t - target.t) < INSTANT_S / 2 ? undefined : spans[after];
    batch(() => {
      this.t.value = t;
      this.alarm.value = target.alarm ? target : null;
      this.gap.value = next ? [spans[after - 1]?.[1] ?? Math.max(target.t, 0), next[0]] : null;
    });
    this.wanted = { ...target, t };
    this.seeking ??= this.fetchWanted();
    return this.seeking;
  }

  /** To the recorded frame before or after this one. */
  async step(heading: 1 | -1): Promise<void> {
    this.play(false);
    await this.seeking;
    const t = this.frame.peek()?.t ?? this.t.peek();
    const { id } = this.recording.peek();
    const frames = heading > 0 ? await readFrames(id, t, 2).catch(() => []) : [];
    const next = frames.find((frame) => frame.t > t)?.t;
    const span = this.spanAt(t);
    const within = next !== undefined && span && next <= span[1];
    await this.seek({ t: within ? next : t + heading * INSTANT_S, heading });
  }

  play(playing: boolean): void {
    if (playing === this.playing.peek()) return;
    const [from_t, until_t] = this.extent.peek();
    this.playing.value = playing;
    this.restate();
    if (playing && this.t.peek() >= until_t) void this.seek({ t: from_t });
  }

  setSpeed(speed: number): void {
    this.speed.value = speed;
    this.ahead = [];
    this.restate();
  }

  private async fetchWanted(): Promise<void> {
    for (let target = this.wanted; target && !this.stopped; target = this.wanted) {
      const { t, alarm } = target;
      const frames = await readFrames(this.recording.peek().id, t, alarm ? 3 : 1).catch(() => null);
      const frame = frames?.find(({ alarms }) => alarms.some(({ id }) => id === alarm));
      const found = frame ?? frames?.[0];
      this.failed.value = !found;
      if (!found) {
        if (!this.frame.peek()) break;
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
        continue;
      }
      this.ahead = [];
      batch(() => {
        if (target === this.wanted) {
          this.wanted = null;
          this.t.value = Math.max(t, found.t);
        }
        this.show(found, true);
        this.cuts.value++;
      });
    }
    this.seeking = null;
  }

  private advance(by_s: number): void {
    const now = this.t.peek();
    const end_t = this.spanAt(now)?.[1] ?? now;
    if (now >= end_t) {
      const last = end_t >= this.extent.peek()[1];
      if (last) this.play(false);
      void this.seek({ t: last ? end_t : end_t + INSTANT_S, heading: 1 });
      return;
    }
    if (this.ahead.length < BATCH_FRAMES / 2) void this.readAhead();
    const t = Math.min(now + by_s, end_t, Math.max(now, this.ahead.at(-1)?.t ?? now));
    const due = this.ahead.findLastIndex((frame) => frame.t <= t);
    const frame = this.ahead.splice(0, due + 1).at(-1);
    batch(() => {
      this.t.value = t;
      this.alarm.value = null;
      if (frame) this.show(frame, false);
    });
  }

  /** At speed, only as many frames are read as can be shown. */
  private async readAhead(): Promise<void> {
    const { ahead } = this;
    const from_t = (ahead.at(-1) ?? this.frame.peek())?.t ?? Number.POSITIVE_INFINITY;
    if (this.reading || from_t >= this.extent.peek()[1]) return;
    this.reading = true;
    const stride_s = (this.speed.peek() * TICK_MS) / 1000;
    const { id } = this.recording.peek();
    try {
      const frames = await readFrames(id, from_t, BATCH_FRAMES, stride_s > 1 ? stride_s : 0);
      ahead.push(...frames.filter(({ t }) => t > from_t));
      this.failed.value = false;
    } catch {
      this.failed.value = true;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
    this.reading = false;
  }

  private spanAt(t: number): Span | undefined {
    return this.recording.peek().spans.findLast(([from_t]) => from_t <= t);
  }

  private restate(): void {
    const frame = this.frame.peek();
    if (frame) this.show(frame, false);
  }

  /** On the replay's own clock, which views go by as they do by the twin's. */
  private show(frame: Frame, cut: boolean): void {
    const [speed, paused] = [this.speed.peek(), !this.playing.peek()];
    const clock = { speed, paused, jumping: false, cut, spacing_s: paused ? 0 : 1 / speed };
    this.frame.value = { ...frame, clock, sent_at: Date.now() / 1000 };
  }

  private async refresh(): Promise<void> {
    if (this.stopped) return;
    const fresh = await Promise.all([
      get<Recording>(this.path),
      get<PastAlarm[]>(`${this.path}/alarms`),
      get<Entry[]>(`${this.path}/commands`),
    ]).catch(() => null);
    if (fresh) {
      batch(() => {
        [this.recording.value, this.alarms.value, this.commands.value] = fresh;
      });
    }
    if (!fresh || fresh[0].current) setTimeout(() => this.refresh(), REFRESH_MS);
  }
}
