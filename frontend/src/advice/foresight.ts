/** A twin's forecast and advice, kept up to date, and what a dispatcher can do with them. */

import { computed, signal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { ApiError, type Command, get, type Problem, send } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import type { Refusal } from "../shared/frame.ts";
import { LATE_S } from "../timetable/trip.ts";
import { Objection } from "../ui/TaskDialog.tsx";

/** twin/foresight/causes.py */
export interface Cause {
  key: string;
  code: string;
  subject: string;
  since_t: number | null;
  ends_t: number;
  stated: boolean;
}

/** twin/foresight/forecast.py */
export interface PredictedTrip {
  trip: string;
  delay_s: number;
  calls: [
    call: number,
    station: string,
    arrival_s: number | null,
    departure_s: number | null,
    skipped: boolean,
  ][];
}

export interface Forecast {
  day: number;
  t: number;
  causes: Cause[];
  worst_delay_s: number;
  trips: PredictedTrip[];
}

/** twin/foresight/remedies.py */
export interface Measure {
  family: string;
  stations?: string[];
  trains?: string[];
  trips?: string[];
  seconds?: number;
}

export interface Act {
  command: Command;
  at_t?: number | null;
  awaits?: string[];
  ends?: number | null;
}

/** twin/foresight/advice.py */
export interface Ranked {
  measures: Measure[];
  acts: Act[];
  verdict: "nothing" | "better" | "no_better" | "unsettled";
  figures: {
    passenger_delay_s: number | null;
    train_delay_s: number;
    left_behind: number | null;
    energy_kwh: number;
    calls_missed: number;
  };
  saving_s: number;
  seeds: number;
}

export interface Advice {
  t: number;
  until_t: number;
  by: "passenger_delay" | "train_delay";
  recovered: boolean;
  complete: boolean;
  options: Ranked[];
}

/** backend/foresight/api.py */
export interface AdviceEntry {
  id: number;
  state: "queued" | "running" | "done" | "failed";
  progress: number;
  problems: Problem[];
  stale: string | null;
  applied: number | null;
  advice: Advice | null;
}

export interface Step extends Act {
  id: number;
  user: string | null;
  state: "waiting" | "given" | "cancelled" | "dropped";
  cancelled_by: string | null;
  given:
    | ({ result: string; t: number | null } & { [K in keyof Refusal]-?: Refusal[K] | null })
    | null;
}

interface Counsel {
  newest: AdviceEntry | null;
  steps: Step[];
}

interface Newest {
  run: number;
  fresh: boolean;
  forecast: Forecast | null;
}

const POLL_MS = 2000;
const STALE = ["applied", "restarted", "changed", "commanded", "revised", "old"];

export class Foresight {
  readonly desk: Desk;
  private readonly newest = signal<Newest | null>(null);
  private readonly counsel = signal<Counsel | null>(null);
  private readonly texts = new Map<string, string>();
  private changes = 0;

  /** Nothing here is about a moment that is replayed. */
  readonly shown = computed(() => !this.desk.feed.replay.value);
  readonly forecast = computed(() => {
    const [newest, frame] = [this.newest.value, this.desk.feed.frame.value];
    const ours = newest?.run === frame?.run && newest?.forecast?.day === frame?.day;
    return this.shown.value && ours ? (newest?.forecast ?? null) : null;
  });
  readonly fresh = computed(() => Boolean(this.forecast.value && this.newest.value?.fresh));
  readonly disrupted = computed(
    () => this.fresh.value && (this.forecast.value?.worst_delay_s ?? 0) >= LATE_S,
  );
  readonly entry = computed(() => (this.shown.value && this.counsel.value?.newest) || null);
  readonly steps = computed(() => (this.shown.value && this.counsel.value?.steps) || []);
  readonly waiting = computed(() => this.steps.value.filter(({ state }) => state === "waiting"));
  readonly busy = computed(() => ["queued", "running"].includes(this.entry.value?.state ?? ""));
  /** A shadow twin takes no command, but gives advice to those who could give it. */
  readonly mayAsk = computed(() => {
    const { me, live } = this.desk.feed;
    const dispatcher = me.value?.commands.includes("service.restore");
    return this.shown.value && live.value && (dispatcher || this.desk.may("service.restore"));
  });

  constructor(desk: Desk) {
    this.desk = desk;
  }

  /** Returns the function that stops it. */
  start(): () => void {
    let wanted = true;
    const poll = async () => {
      if (!wanted) return;
      const { feed } = this.desk;
      if (feed.live.value && this.shown.value && !document.hidden) {
        await this.fetch().catch(() => {
          const newest = this.newest.value;
          this.newest.value = newest && { ...newest, fresh: false };
          this.texts.clear();
        });
      }
      setTimeout(poll, this.counsel.value ? POLL_MS : POLL_MS / 8);
    };
    void poll();
    return () => {
      wanted = false;
    };
  }

  async ask(): Promise<void> {
    await send("POST", this.path("forecast"));
    await this.change(send("POST", this.path("advice")));
  }

  async stateEnd(cause: Cause, ends_t: number | null): Promise<void> {
    await send("POST", this.path("forecast/ends"), { cause: cause.key, ends_t });
  }

  /** A safety-related command among the option's takes its second step, as it would by itself. */
  async apply(entry: AdviceEntry, option: Ranked): Promise<void> {
    const body = { option: entry.advice?.options.indexOf(option) };
    const post = (confirmation?: string) =>
      send("POST", this.path(`advice/${entry.id}/apply`), body, {
        headers: confirmation ? { Confirmation: confirmation } : {},
      });
    const guarded = option.acts.find(({ command }) => command.kind === "service.single_track");
    const first = (guarded ?? option.acts[0])?.command;
    if (!first) return;
    await this.change(this.desk.inTwoSteps(first, post)).catch((error) => {
      if (!(error instanceof ApiError && STALE.includes(error.result ?? ""))) throw error;
      throw new Objection(t("recovery.refused", { reason: term("stale", error.result ?? "") }));
    });
  }

  cancel(step: Step): Promise<void> {
    return this.change(send("POST", this.path(`advice/steps/${step.id}/cancel`)));
  }

  callOff(): Promise<void> {
    return this.change(send("POST", this.path("advice/call-off")));
  }

  private path(rest: string): string {
    return `twins/${encodeURIComponent(this.desk.feed.twin)}/${rest}`;
  }

  private async change(answer: Promise<Response>): Promise<void> {
    const counsel = await (await answer).json();
    this.changes += 1;
    this.texts.delete("advice");
    this.counsel.value = counsel;
  }

  private async fetch(): Promise<void> {
    const { changes } = this;
    const [newest, counsel] = await Promise.all([
      get<Newest>(this.path("forecast")),
      get<Counsel>(this.path("advice")),
    ]);
    if (this.isNew("forecast", newest)) this.newest.value = newest;
    if (changes === this.changes && this.isNew("advice", counsel)) this.counsel.value = counsel;
  }

  /** So that the graph is not drawn again for the same answer. */
  private isNew(name: string, answer: unknown): boolean {
    const [before, text] = [this.texts.get(name), JSON.stringify(answer)];
    this.texts.set(name, text);
    return text !== before;
  }
}
