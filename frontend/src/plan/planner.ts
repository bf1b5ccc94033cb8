/** The state of the plan page: the line's drafts and revisions, and which is open. */

import { batch, computed, signal } from "@preact/signals";
import { type ComponentChild, Fragment, h } from "preact";
import type { Layout } from "../diagram/layout.ts";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { Objection } from "../ui/TaskDialog.tsx";
import {
  type Calendar,
  type Draft,
  type DraftSummary,
  type PlanApi,
  planApi,
  type Revision,
} from "./api.ts";
import { Editor } from "./editor.ts";

export type Tab = "edit" | "rehearsal" | "revisions" | "calendar";

const POLL_MS = 5000;

export class Planner {
  readonly desk: Desk;
  readonly layout: Layout;
  readonly line: Line;
  readonly api: PlanApi;
  readonly drafts = signal<DraftSummary[] | null>(null);
  readonly revisions = signal<Revision[]>([]);
  readonly editor = signal<Editor | null>(null);
  /** The calendar as edited here, until it is saved or discarded. */
  readonly calendarEdits = signal<Calendar | null>(null);
  readonly tab = signal<Tab>("edit");
  readonly dialog = signal<ComponentChild>(null);
  /** What has just succeeded. */
  readonly news = signal<(() => string) | null>(null);
  readonly mayPlan = computed(() => this.desk.feed.me.value?.can_plan ?? false);
  /** Every draft opened so far, so that its undo steps and unsaved edits outlive a switch. */
  readonly editors = new Map<number, Editor>();
  private wanted = 0;
  private polls = 0;
  private asked = 0;

  constructor(desk: Desk, layout: Layout) {
    this.desk = desk;
    this.layout = layout;
    this.line = layout.network.line;
    this.api = planApi(this.line.id, desk.feed.twin);
  }

  /** Returns the function that stops it. */
  start(): () => void {
    const stop = new AbortController();
    const warn = (event: Event) => {
      const unsaved = [...this.editors.values()].some(({ saver }) => saver.unsaved.value.size);
      if (unsaved || this.calendarEdits.value) event.preventDefault();
    };
    addEventListener("beforeunload", warn, stop);
    const timer = setInterval(() => this.poll(), POLL_MS);
    void this.poll();
    return () => {
      stop.abort();
      clearInterval(timer);
    };
  }

  /** Fetches the lists and others' changes, and tries failed saves again. The next poll mends a failed one. */
  async poll(): Promise<void> {
    const number = ++this.polls;
    const lists = await Promise.all([this.api.drafts(), this.api.revisions()]).catch(() => null);
    if (!lists || number !== this.polls) return;
    const [drafts, revisions] = lists;
    batch(() => {
      this.drafts.value = drafts;
      this.revisions.value = revisions.toSorted((a, b) => b.id - a.id);
    });
    for (const { id, saver } of this.editors.values()) {
      const version = drafts.find((draft) => draft.id === id)?.version ?? Infinity;
      if (version > saver.version.value && id === this.editor.value?.id) void saver.refresh();
      else void saver.save();
    }
    const linked = Number(new URLSearchParams(location.search).get("draft"));
    const first = drafts.find(({ id }) => id === linked) ?? drafts[0];
    if (!this.wanted && first) await this.open(first.id);
  }

  async open(id: number): Promise<void> {
    this.wanted = id;
    await this.attempt(async () => {
      const known = this.editors.get(id);
      const editor = known ?? this.editorFor(await this.api.draft(id));
      if (known) void known.saver.refresh();
      if (this.wanted === id) this.show(editor);
    });
  }

  /** Opens a draft that has just been made. */
  adopt(draft: Draft): void {
    this.wanted = draft.id;
    this.drafts.value = [draft, ...(this.drafts.value ?? []).filter(({ id }) => id !== draft.id)];
    this.show(this.editorFor(draft));
    this.tab.value = "edit";
    void this.poll();
  }

  async forget(id: number): Promise<void> {
    this.editors.delete(id);
    this.editor.value = null;
    this.wanted = 0;
    await this.poll();
  }

  nameOf(id: number): string {
    return this.drafts.value?.find((draft) => draft.id === id)?.name ?? "";
  }

  /** For what must act on exactly the trips that the page shows. */
  async requireSaved(editor: Editor): Promise<void> {
    if (!(await editor.saver.save())) throw new Objection(t("save.needed"));
  }

  /** Runs an action that has no dialog, and shows a failure in the banner. */
  async attempt(action: () => Promise<unknown>): Promise<void> {
    this.desk.notice.value = null;
    try {
      await action();
    } catch (error) {
      if (error instanceof Objection) this.desk.notice.value = () => error.message;
      else this.desk.report(error);
    }
  }

  ask(dialog: ComponentChild): void {
    this.news.value = null;
    this.dialog.value = h(Fragment, { key: ++this.asked }, dialog); // the key starts it afresh
  }

  readonly close = (): void => {
    this.dialog.value = null;
  };

  private editorFor(draft: Draft): Editor {
    const editor = this.editors.get(draft.id) ?? new Editor(this.api, this.layout, draft);
    this.editors.set(draft.id, editor);
    editor.rehearser.resume().catch((error) => this.desk.report(error));
    return editor;
  }

  private show(editor: Editor): void {
    this.editor.value = editor;
    history.replaceState(null, "", `?draft=${editor.id}`);
  }
}

export interface DraftProps {
  planner: Planner;
  editor: Editor;
}
