/** What every view of a twin shares: its data, the selection, and the way to give commands. */

import { signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { type Command, postCommand } from "./api.ts";
import type { Feed } from "./feed.ts";
import type { Line } from "./line.ts";
import { failureText } from "./wording.ts";

export interface Subject {
  kind: "train" | "station";
  id: string;
}

/** The train or station to show for the id of a train, a platform or a station. */
export function subjectOf(line: Line, id: string): Subject | null {
  if (line.trains.some((train) => train.id === id)) return { kind: "train", id };
  const station = line.platforms.find((platform) => platform.id === id)?.station ?? id;
  return line.stations.some(({ id }) => id === station) ? { kind: "station", id: station } : null;
}

export function isSubject(subject: Subject | null, kind: Subject["kind"], id: string): boolean {
  return subject?.kind === kind && subject.id === id;
}

export class Desk {
  readonly feed: Feed;
  readonly selection = signal<Subject | null>(null);
  /** What went wrong with the last command. A function, so that the words follow the language. */
  readonly notice = signal<(() => string) | null>(null);

  constructor(feed: Feed) {
    this.feed = feed;
  }

  may(kind: Command["kind"] | "plan.publish"): boolean {
    return this.feed.me.value?.commands.includes(kind) ?? false;
  }

  async send(command: Command): Promise<void> {
    this.notice.value = null;
    try {
      const response = await postCommand(this.feed.twin, command);
      if (response.status === 202) this.notice.value = () => t("command.pending");
    } catch (error) {
      this.report(error);
    }
  }

  report(error: unknown): void {
    this.notice.value = () => failureText(this.feed.line.value, error);
  }
}
