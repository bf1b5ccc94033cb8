/** What the page works on: a moment, options, and the comparison that is shown. */

import { batch, computed, effect, signal } from "@preact/signals";
import { ApiError } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { addressOf } from "../ui/Views.tsx";
import {
  type Comparison,
  MOST_OPTIONS,
  type Moment,
  type Option,
  type Origin,
  whatIfApi,
} from "./api.ts";
import { changesAnything, emptyOption } from "./steps.ts";

const POLL_MS = 250;
const RETRY_MS = 2000;

/** It stays with the browser's tab, through a reload and a visit to a fork. */
interface Kept {
  options: Option[];
  seconds: number;
  comparison?: number;
}

export class Studio {
  readonly desk: Desk;
  readonly api: ReturnType<typeof whatIfApi>;
  /** Null stands for the moment at which a button is pressed. */
  readonly origin = signal<Origin | null>(null);
  readonly options = signal<Option[]>([emptyOption()]);
  readonly seconds = signal(3600);
  readonly shown = signal<Comparison | null>(null);
  readonly earlier = signal<Comparison[]>([]);
  readonly busy = signal(false);
  readonly wanted = computed(() => this.options.value.filter(changesAnything));

  private readonly key: string;
  private followed = 0;

  constructor(desk: Desk) {
    this.desk = desk;
    this.api = whatIfApi(desk.feed.twin);
    this.key = `beamtwin.what-if.${desk.feed.twin}`;
  }

  /** Returns the function that stops it. */
  start(): () => void {
    const kept: Partial<Kept> = JSON.parse(sessionStorage.getItem(this.key) ?? "{}");
    this.options.value = kept.options ?? this.options.value;
    this.seconds.value = kept.seconds ?? this.seconds.value;
    void this.attempt(() => this.open(new URLSearchParams(location.search), kept));
    void this.list();
    const stop = effect(() => {
      const [options, seconds] = [this.options.value, this.seconds.value];
      const now: Kept = { options, seconds, comparison: this.shown.value?.id };
      sessionStorage.setItem(this.key, JSON.stringify(now));
    });
    return () => {
      this.followed = 0;
      stop();
    };
  }

  /** One request at a time. A failure goes to the banner. */
  async attempt(task: () => Promise<unknown>): Promise<void> {
    this.busy.value = true;
    this.desk.notice.value = null;
    await task().catch((error) => this.desk.report(error));
    this.busy.value = false;
  }

  change(index: number, fields: Partial<Option>): void {
    this.options.value = this.options.value.map((option, i) =>
      i === index ? { ...option, ...fields } : option,
    );
  }

  add(option = emptyOption()): void {
    this.options.value = [...this.options.value, option].slice(-MOST_OPTIONS);
  }

  drop(index: number): void {
    const others = this.options.value.toSpliced(index, 1);
    this.options.value = others.length ? others : [emptyOption()];
  }

  async startAt(moment: Moment): Promise<void> {
    this.setOrigin(await this.api.capture(moment));
  }

  setOrigin(origin: Origin | null): void {
    this.origin.value = origin;
    this.note();
  }

  async compare(): Promise<void> {
    const origin = this.origin.value?.id;
    const comparison = await this.api.compare(this.wanted.value, this.seconds.value, origin);
    this.adopt(comparison);
    await this.show(comparison);
  }

  async cancel(id: number): Promise<void> {
    await this.api.cancel(id);
  }

  async remove(id: number): Promise<void> {
    await this.api.remove(id);
    if (this.shown.value?.id === id) this.hide();
    await this.list();
  }

  /** Takes up the moment of a comparison, and follows it to its end. */
  async show(comparison: Comparison): Promise<void> {
    this.shown.value = comparison;
    void this.follow(comparison.id);
    const { id } = comparison.origin;
    this.setOrigin(this.origin.value?.id === id ? this.origin.value : await this.api.origin(id));
  }

  adopt({ options, seconds }: Comparison): void {
    const own = options.slice(1).map(({ option }) => option);
    batch(() => {
      this.options.value = own.length ? own : [emptyOption()];
      this.seconds.value = seconds;
    });
  }

  async watch(opening: Promise<{ id: string }>): Promise<void> {
    location.assign(addressOf((await opening).id, ""));
  }

  private async open(query: URLSearchParams, kept: Partial<Kept>): Promise<void> {
    const number = (name: string) => Number(query.get(name));
    const fork = query.get("fork");
    if (fork) {
      const { origin, option } = await this.api.optionOf(fork);
      this.options.value = this.wanted.value;
      this.add(option);
      this.setOrigin(await this.api.origin(origin));
    } else if (query.has("run")) {
      await this.startAt({ run: number("run"), day: number("day"), t: number("t") });
    } else if (query.has("origin")) {
      this.origin.value = await this.api.origin(number("origin"));
    }
    const alone = fork || query.has("run") || query.has("origin");
    const id = number("comparison") || (alone ? 0 : kept.comparison);
    if (!id) return;
    const comparison = await this.api.comparison(id).catch((error) => {
      if (query.has("comparison")) throw error;
    });
    if (!comparison) return;
    if (!this.wanted.value.length) this.adopt(comparison);
    await this.show(comparison);
  }

  private hide(): void {
    this.followed = 0;
    this.shown.value = null;
    this.note();
  }

  /** Keeps the address fit for a bookmark. */
  private note(): void {
    const [shown, origin] = [this.shown.value, this.origin.value];
    const address = new URL(location.pathname, location.href);
    if (origin && shown?.origin.id === origin.id) address.search = `comparison=${shown.id}`;
    else if (origin) address.search = `origin=${origin.id}`;
    history.replaceState(history.state, "", address);
  }

  private async list(): Promise<void> {
    this.earlier.value = await this.api.comparisons().catch(() => this.earlier.value);
  }

  private async follow(id: number): Promise<void> {
    if (this.followed === id) return;
    this.followed = id;
    let pauseMs = POLL_MS;
    while (this.followed === id && this.shown.value && isUnderWay(this.shown.value)) {
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
      try {
        const comparison = await this.api.comparison(id);
        if (this.followed === id) this.shown.value = comparison;
        pauseMs = POLL_MS;
      } catch (error) {
        pauseMs = RETRY_MS;
        if (error instanceof ApiError && error.status === 404 && this.followed === id) this.hide();
      }
    }
    if (this.followed === id) this.followed = 0;
    await this.list();
  }
}
