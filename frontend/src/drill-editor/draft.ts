/** A drill that is open. Its text is the truth; the server writes the form's changes into it. */

import { batch, computed, signal } from "@preact/signals";
import type { Problem } from "../shared/api.ts";
import type { drillsApi, Stored } from "./api.ts";
import type { Slot, Table } from "./document.ts";

const CHECK_AFTER_MS = 400;

type Api = Pick<typeof drillsApi, "check" | "change">;
type Shelf = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Unsaved work, as the browser keeps it. It has a `document` if the form is ahead of the text. */
interface Backup {
  version: number;
  text: string;
  document: Table | null;
}

export const backupName = (user: string, key: string) => `beamtwin.drill.${user}.${key}`;

export class Draft {
  readonly key: string;
  readonly shipped: boolean;
  readonly text = signal("");
  readonly document = signal<Table | null>(null);
  readonly problems = signal<Problem[]>([]);
  /** Which has changed since the last check. The other may not be edited until then. */
  readonly ahead = signal<"form" | "text" | null>(null);
  /** Why the last check got no answer. */
  readonly failure = signal<unknown>(null);
  readonly restored = signal(false);
  private readonly savedText = signal("");
  readonly unsaved = computed(
    () => this.ahead.value === "form" || this.text.value !== this.savedText.value,
  );
  /** The one that the changes began from. */
  version: number;
  private edits = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly api: Api;
  private readonly shelf: Shelf;
  private readonly backup: string;

  constructor(stored: Stored, user: string, api: Api, shelf: Shelf) {
    ({ key: this.key, shipped: this.shipped, version: this.version } = stored);
    [this.api, this.shelf, this.backup] = [api, shelf, backupName(user, stored.key)];
    this.text.value = this.savedText.value = stored.text;
    this.document.value = stored.document;
    this.problems.value = stored.problems;
    const kept: Backup | null = JSON.parse(shelf.getItem(this.backup) ?? "null");
    if (kept && (kept.document || kept.text !== stored.text)) this.restore(kept);
  }

  get form(): Slot {
    return {
      value: this.document.value,
      set: (value) => {
        this.document.value = value as Table;
        this.changed("form");
      },
    };
  }

  type(text: string): void {
    this.text.value = text;
    this.changed("text");
  }

  /** Brings the text, the form and the problems into step. */
  async settle(): Promise<void> {
    clearTimeout(this.timer);
    while (this.ahead.value) {
      const edits = this.edits;
      const checked = await this.api.check(this.text.value, this.formAhead());
      if (edits !== this.edits) continue;
      batch(() => {
        this.text.value = checked.text;
        this.document.value = checked.document;
        this.problems.value = checked.problems;
        this.ahead.value = this.failure.value = null;
      });
      this.keep();
    }
  }

  settleQuietly(): Promise<void> {
    return this.settle().catch((error) => {
      this.failure.value = error;
    });
  }

  async save(): Promise<void> {
    await this.settle();
    const stored = await this.api.change(this.key, this.version, this.text.value);
    this.version = stored.version;
    this.savedText.value = stored.text;
    this.restored.value = false;
    this.keep();
  }

  /** For when its changes are stored elsewhere, or not wanted. */
  forget(): void {
    clearTimeout(this.timer);
    this.edits += 1;
    this.ahead.value = null;
    this.shelf.removeItem(this.backup);
  }

  private restore({ version, text, document }: Backup): void {
    this.version = version;
    this.restored.value = true;
    this.text.value = text;
    if (document) this.document.value = document;
    this.changed(document ? "form" : "text");
  }

  private formAhead(): Table | null {
    return this.ahead.value === "form" ? this.document.value : null;
  }

  private changed(where: "form" | "text"): void {
    this.edits += 1;
    this.ahead.value = where;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settleQuietly(), CHECK_AFTER_MS);
    this.keep();
  }

  private keep(): void {
    const kept: Backup = {
      version: this.version,
      text: this.text.value,
      document: this.formAhead(),
    };
    if (this.unsaved.value) this.shelf.setItem(this.backup, JSON.stringify(kept));
    else this.shelf.removeItem(this.backup);
  }
}
