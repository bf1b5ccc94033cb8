/** Keeps a draft on the server in step with its edits, and takes in those of other people. */

import { batch, computed, signal } from "@preact/signals";
import { ApiError } from "../shared/api.ts";
import { byId } from "../shared/line.ts";
import { sameTrip } from "../timetable/trip.ts";
import type { Draft, Findings, PlanApi } from "./api.ts";
import { changed, difference, type History, type Trips } from "./history.ts";

/** Trips that this page and somebody else have both changed. Nothing is saved until it is settled. */
export interface Clash {
  ids: string[];
  by: string;
}

export class Saver {
  /** What the server held at `version`. */
  readonly saved = signal<Trips>(new Map());
  readonly version = signal(0);
  readonly findings = signal<Findings>({ conflicts: [], conflict_count: 0, trains: {} });
  readonly clash = signal<Clash | null>(null);
  readonly failure = signal<unknown>(null);
  readonly unsaved = computed(() => difference(this.saved.value, this.history.trips.value));

  private readonly id: number;
  private readonly api: Pick<PlanApi, "draft" | "patch">;
  private readonly history: History;
  private behind = false;
  private queue = Promise.resolve();

  constructor(api: Pick<PlanApi, "draft" | "patch">, draft: Draft, history: History) {
    this.id = draft.id;
    this.api = api;
    this.history = history;
    this.takeIn(draft);
  }

  /** Resolves to whether everything is saved. Only one request is under way at a time. */
  async save(): Promise<boolean> {
    this.queue = this.queue.then(() => this.work());
    await this.queue;
    return !this.unsaved.value.size && !this.behind;
  }

  /** Also fetches what others have changed. */
  refresh(): Promise<boolean> {
    this.behind = true;
    return this.save();
  }

  settle(keep: "mine" | "theirs"): Promise<boolean> {
    const ids = this.clash.value?.ids ?? [];
    batch(() => {
      // As an edit, so that undo brings one's own version back.
      if (keep === "theirs")
        this.history.edit(
          ids.flatMap((id) => this.saved.value.get(id) ?? []),
          ids,
        );
      this.clash.value = null;
    });
    return this.save();
  }

  private async work(): Promise<void> {
    try {
      while (!this.clash.value && (this.behind || this.unsaved.value.size)) {
        if (this.behind) this.takeIn(await this.api.draft(this.id));
        else await this.send();
      }
      this.failure.value = null;
    } catch (error) {
      this.failure.value = error;
    }
  }

  private async send(): Promise<void> {
    const change = this.unsaved.value;
    const version = this.version.value;
    try {
      const answer = await this.api.patch(this.id, {
        version,
        put: [...change.values()].filter((trip) => trip !== undefined),
        delete: [...change.keys()].filter((id) => !change.get(id)),
      });
      batch(() => {
        this.saved.value = changed(this.saved.value, change);
        this.findings.value = answer;
        // A merged version holds changes not yet seen here, so nothing may be built on it.
        if (answer.merged) this.behind = true;
        else this.version.value = answer.version;
      });
    } catch (error) {
      const refused = error instanceof ApiError && error.status < 500;
      if (refused && error.status !== 409) throw error;
      // Somebody else was first, or the answer was lost: either way, see what the server holds.
      this.behind = true;
      if (!refused) throw error;
      this.takeIn(await this.api.draft(this.id), error.by);
      if (this.version.value === version) throw error;
    }
  }

  private takeIn(draft: Draft, by = draft.updated_by ?? ""): void {
    const theirs = difference(this.saved.value, byId(draft.trips));
    const mine = this.unsaved.value;
    const ids = [...theirs.keys()].filter(
      (id) => mine.has(id) && !sameTrip(mine.get(id), theirs.get(id)),
    );
    this.behind = false;
    batch(() => {
      this.history.adopt(new Map([...theirs].filter(([id]) => !mine.has(id))));
      this.saved.value = changed(this.saved.value, theirs);
      this.version.value = draft.version;
      this.findings.value = {
        conflicts: draft.conflicts,
        conflict_count: draft.conflict_count,
        trains: draft.trains,
      };
      if (ids.length) this.clash.value = { ids, by };
    });
  }
}
