/** What every view of a twin shares: its data, the selection, and the way to give commands. */

import { computed, signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { shadowTakes } from "../shadow/observed.ts";
import {
  ApiError,
  type Challenge,
  type Command,
  NotLive,
  postCommand,
  TooFast,
  Unconfirmed,
} from "./api.ts";
import type { Feed } from "./feed.ts";
import type { Subject } from "./selection.ts";
import { failureText } from "./wording.ts";

export { isSubject, type Subject, subjectOf } from "./selection.ts";

type Post = (confirmation?: string) => Promise<Response>;

const STALE = ["expired", "mismatched"];

/** A safety-related command that waits for its second step. */
export interface Question extends Challenge {
  command: Command;
  answer(choice: "confirmed" | "cancelled" | "lapsed"): void;
}

export class Desk {
  readonly feed: Feed;
  readonly selection = signal<Subject | null>(null);
  /** What went wrong with the last command. A function, so that the words follow the language. */
  readonly notice = signal<(() => string) | null>(null);
  readonly question = signal<Question | null>(null);
  /** Its owner may give any command, whatever their role. */
  readonly ownFork = computed(
    () => this.feed.ownSandbox.value && Boolean(this.feed.frame.value?.sandbox?.fork),
  );
  private readonly isShadow = computed(() => Boolean(this.feed.frame.value?.shadow));
  private readonly drillEnded = computed(
    () => this.feed.frame.value?.sandbox?.drill?.phase === "ended",
  );

  constructor(feed: Feed) {
    this.feed = feed;
  }

  may(kind: Command["kind"] | "plan.publish"): boolean {
    if (this.feed.replay.value || this.drillEnded.value) return false;
    if (this.isShadow.value && !shadowTakes(kind)) return false;
    if (kind.startsWith("clock.") && this.feed.ownSandbox.value) return true;
    return this.ownFork.value || (this.feed.me.value?.commands.includes(kind) ?? false);
  }

  async send(command: Command): Promise<void> {
    this.notice.value = null;
    await this.give(command).catch((error) => this.report(error));
  }

  /** As `send`, for a dialog that shows a failure itself. */
  async give(command: Command): Promise<void> {
    // A driver who turns to a replay must still let go of the train.
    const lettingGo = command.kind === "train.drive" && command.handle == null;
    if (this.feed.replay.peek() && !lettingGo) throw new NotLive();
    const response = await this.inTwoSteps(command, (token) =>
      postCommand(this.feed.twin, command, token),
    );
    this.notice.value = response.status === 202 ? () => t("command.pending") : null;
  }

  /** Posts again with the token, once the user has confirmed a safety-related command. */
  inTwoSteps(command: Command, post: Post): Promise<Response> {
    return post().catch((error) => {
      if (error instanceof ApiError && error.status === 429) throw new TooFast();
      if (!(error instanceof ApiError && error.challenge)) throw error;
      return this.ask(command, error.challenge, post);
    });
  }

  private async ask(command: Command, challenge: Challenge, post: Post): Promise<Response> {
    this.question.peek()?.answer("cancelled");
    const choice = await new Promise((resolve) => {
      const question: Question = {
        ...challenge,
        command,
        answer: (choice) => {
          if (this.question.peek() === question) this.question.value = null;
          resolve(choice);
        },
      };
      this.question.value = question;
    });
    if (choice !== "confirmed") throw new Unconfirmed(choice === "lapsed");
    return post(challenge.confirmation).catch((error) => {
      const stale = error instanceof ApiError && STALE.includes(error.result ?? "");
      throw stale ? new Unconfirmed(true) : error;
    });
  }

  report(error: unknown): void {
    if (error instanceof Unconfirmed && !error.lapsed) return;
    this.notice.value = () => failureText(this.feed.line.value, error);
  }
}
