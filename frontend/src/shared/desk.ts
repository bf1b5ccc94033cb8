/** What every view of a twin shares: its data, the selection, and the way to give commands. */

import { signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { type Command, postCommand } from "./api.ts";
import type { Feed } from "./feed.ts";
import type { Line } from "./line.ts";
import { failureText } from "./wording.ts";

export interface Subject {
  kind: "train" | "station" | "site";
  id: string;
}

/** What to show for the id of a train, a platform, a station, a cell or a site. */
export function subjectOf(line: Line, id: string): Subject | null {
  if (line.trains.some((train) => train.id === id)) return { kind: "train", id };
  const site = line.cells.find((cell) => cell.id === id)?.site ?? id;
  if (line.sites.some(({ id }) => id === site)) return { kind: "site", id: site };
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
    await this.give(command).catch((error) => this.report(error));
  }

  /** As `send`, for a dialog that shows a failure itself. */
  async give(command: Command): Promise<void> {
    const response = await postCommand(this.feed.twin, command);
    this.notice.value = response.status === 202 ? () => t("command.pending") : null;
  }

  report(error: unknown): void {
    this.notice.value = () => failureText(this.feed.line.value, error);
  }
}
