/** Starts, follows and cancels the rehearsals of one draft. */

import { computed, signal } from "@preact/signals";
import { ApiError } from "../shared/api.ts";
import type { PlanApi, Rehearsal } from "./api.ts";

const POLL_MS = 500;

export class Rehearser {
  readonly latest = signal<Rehearsal | null>(null);
  readonly busy = computed(() => ["queued", "running"].includes(this.latest.value?.state ?? ""));

  private readonly api: PlanApi;
  private readonly draft: number;
  private followed = 0;

  constructor(api: PlanApi, draft: number) {
    this.api = api;
    this.draft = draft;
  }

  /** Picks up the newest rehearsal, whoever started it. */
  async resume(): Promise<void> {
    const id = Math.max(0, ...(await this.api.rehearsals(this.draft)).map(({ id }) => id));
    if (id > this.followed) void this.follow(id);
  }

  async start(): Promise<void> {
    this.latest.value = await this.api.rehearse(this.draft);
    void this.follow(this.latest.value.id);
  }

  async cancel(): Promise<void> {
    if (this.latest.value) await this.api.cancel(this.latest.value.id);
  }

  private async follow(id: number): Promise<void> {
    this.followed = id;
    while (this.followed === id) {
      try {
        const rehearsal = await this.api.rehearsal(id);
        if (this.followed === id) this.latest.value = rehearsal;
        if (!this.busy.value) return;
      } catch (error) {
        if (error instanceof ApiError && error.status < 500) return;
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
