/** The state of the demand page: the line's demands and proposals, and the demand in force. */

import { batch, computed, signal } from "@preact/signals";
import type { ComponentChild } from "preact";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { isUnderWay } from "../shared/jobs.ts";
import type { Line } from "../shared/line.ts";
import { demandApi, type InForce, type Proposal, type StoredDemand } from "./api.ts";

const POLL_MS = 5000;
const BUSY_POLL_MS = 1000;

export class Study {
  readonly desk: Desk;
  readonly line: Line;
  readonly api: ReturnType<typeof demandApi>;
  readonly inForce = signal<InForce | null>(null);
  readonly demands = signal<StoredDemand[]>([]);
  readonly proposals = signal<Proposal[]>([]);
  /** The stored demand that is looked at, or null for the one in force. */
  readonly chosen = signal<number | null>(null);
  readonly dialog = signal<ComponentChild>(null);
  readonly mayPlan = computed(() => this.desk.feed.me.value?.can_plan ?? false);
  private polls = 0;
  private polledAtMs = 0;

  constructor(desk: Desk, line: Line) {
    this.desk = desk;
    this.line = line;
    this.api = demandApi(line.id, desk.feed.twin);
  }

  get inForceName(): string {
    const { given, name } = this.inForce.value ?? {};
    if (given === undefined) return t("app.loading");
    return name ?? t(given === null ? "demand.none" : "demand.unnamed");
  }

  /** Returns the function that stops it. */
  start(): () => void {
    const timer = setInterval(() => {
      const waitMs = this.proposals.value.some(isUnderWay) ? 0 : POLL_MS;
      if (performance.now() - this.polledAtMs > waitMs) void this.poll();
    }, BUSY_POLL_MS);
    void this.poll();
    return () => clearInterval(timer);
  }

  /** The next poll mends a failed one. */
  async poll(): Promise<void> {
    const { api } = this;
    const number = ++this.polls;
    this.polledAtMs = Number.POSITIVE_INFINITY;
    const [inForce, demands, proposals] = await Promise.all([
      api.inForce().catch(() => null),
      api.demands().catch(() => null),
      api.proposals().catch(() => null),
    ]);
    if (number !== this.polls) return;
    this.polledAtMs = performance.now();
    batch(() => {
      if (inForce) this.inForce.value = inForce;
      if (demands) this.demands.value = demands;
      if (proposals) this.proposals.value = proposals;
      if (!this.demands.value.some(({ id }) => id === this.chosen.value)) this.chosen.value = null;
    });
  }

  /** Shows a demand that has just been stored. */
  async adopt({ id }: StoredDemand): Promise<void> {
    await this.poll();
    this.chosen.value = id;
  }

  /** Runs an action that has no dialog, and shows a failure in the banner. */
  async attempt(action: () => Promise<unknown>): Promise<void> {
    this.desk.notice.value = null;
    await action().catch((error) => this.desk.report(error));
    await this.poll();
  }

  ask(dialog: ComponentChild): void {
    this.dialog.value = dialog;
  }

  readonly close = () => this.ask(null);
}
