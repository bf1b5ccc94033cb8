/** The acceptance page's data, and all that it can do. */

import { signal } from "@preact/signals";
import { type Key, t } from "../i18n/index.ts";
import { listTests, openSandbox, PLAY } from "../sandbox/api.ts";
import type { Test } from "../sandbox/scenario.ts";
import { ApiError, get, type Problem, postForm, send } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { addressOf } from "../ui/Views.tsx";
import type { Run } from "./results.ts";

const BUSY_POLL_MS = 700;
const IDLE_POLL_MS = 5000;

export interface Trouble {
  heading: () => string;
  problems: Problem[];
}

export class Bench {
  readonly desk: Desk;
  readonly tests = signal<Test[] | null>(null);
  readonly runs = signal<Run[]>([]);
  readonly controls = signal(true);
  readonly ticked = signal<ReadonlySet<string>>(new Set());
  /** The key of the test whose sandbox is being prepared. */
  readonly opening = signal<string | null>(null);
  readonly trouble = signal<Trouble | null>(null);
  private readonly path: string;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private looks = 0;

  constructor(desk: Desk) {
    this.desk = desk;
    this.path = `twins/${encodeURIComponent(desk.feed.twin)}/acceptance`;
  }

  /** Reads the runs now and from now on, and the tests until it has them. */
  async look(): Promise<void> {
    const look = ++this.looks;
    clearTimeout(this.timer);
    try {
      if (!this.tests.peek()) await this.readTests();
      const runs = await get<Run[]>(`${this.path}/runs`);
      if (look === this.looks) this.runs.value = runs;
    } catch {
      // The top bar already says that the server cannot be reached.
    }
    if (look !== this.looks) return;
    const waitMs = this.runs.peek().some(isUnderWay) ? BUSY_POLL_MS : IDLE_POLL_MS;
    this.timer = setTimeout(() => this.look(), waitMs);
  }

  /** Without keys, every acceptance test. */
  run(tests?: string[]): Promise<void> {
    return this.attempt("acceptance.too_many_runs", async () => {
      await send("POST", `${this.path}/runs`, { tests, controls: this.controls.peek() });
      await this.look();
    });
  }

  cancel(run: Run): Promise<void> {
    return this.attempt(null, async () => {
      await send("POST", `acceptance/runs/${run.id}/cancel`);
      await this.look();
    });
  }

  async watch(
    test: Test,
    number = test.cases.find(({ reason }) => !reason)?.number,
  ): Promise<void> {
    this.opening.value = test.key;
    await this.attempt("sandbox.too_many", async () => {
      const purpose = { kind: "scenario", test: test.key, case: number ?? 1 } as const;
      const id = await openSandbox(this.desk.feed.twin, purpose);
      const quality = new URLSearchParams(location.search).get("quality");
      location.assign(addressOf(id, "", { [PLAY]: "1", ...(quality && { quality }) }));
    });
    this.opening.value = null;
  }

  upload(file: File, onStored: (test: Test) => void): Promise<void> {
    const store = async () => {
      const form = new FormData();
      form.set("file", file);
      const test: Test = await (await postForm(`${this.path}/tests`, form)).json();
      await this.readTests();
      onStored(test);
    };
    const refused = () => t("acceptance.file_refused", { file: file.name });
    return this.attempt("acceptance.too_many_files", store, refused);
  }

  remove({ key }: Test): Promise<void> {
    return this.attempt(null, async () => {
      await send("DELETE", `acceptance/tests/${key}`);
      this.tick([key], false);
      await this.readTests();
    });
  }

  tick(keys: string[], on: boolean): void {
    const others = [...this.ticked.peek()].filter((key) => !keys.includes(key));
    this.ticked.value = new Set(on ? [...others, ...keys] : others);
  }

  private async readTests(): Promise<void> {
    this.tests.value = await listTests(this.desk.feed.twin);
  }

  private async attempt(
    full: Key | null,
    act: () => Promise<void>,
    heading = () => t("acceptance.cannot_begin"),
  ): Promise<void> {
    this.trouble.value = this.desk.notice.value = null;
    try {
      await act();
    } catch (error) {
      const { status, problems } = error instanceof ApiError ? error : { status: 0, problems: [] };
      if (problems.length) this.trouble.value = { heading, problems };
      else if (status === 413) this.desk.notice.value = () => t("upload.too_large");
      else if (status === 429 && full) this.desk.notice.value = () => t(full);
      else this.desk.report(error);
    }
  }
}
