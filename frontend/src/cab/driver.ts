/** This window's hold on the handle of one train. */

import { signal } from "@preact/signals";
import type { Command } from "../shared/api.ts";
import type { TrainView } from "../shared/frame.ts";

export const NOTCH = 0.25;
/** So many frames after its last command, the twin's word on the handle is the true one. */
const SETTLING_FRAMES = 5;

type Drive = Extract<Command, { kind: "train.drive" }>;

export class Driver {
  /** The train that this window drives. */
  readonly train = signal<string | null>(null);
  /** Where the user has put the handle. The twin follows within a frame or two. */
  readonly handle = signal(0);

  private readonly send: (command: Command) => Promise<void>;
  private waiting: Drive[] = [];
  private sending = false;
  private quietFrames = 0;

  constructor(send: (command: Command) => Promise<void>) {
    this.send = send;
  }

  /** A moving train coasts on, and a standing one stays braked. */
  take({ id, speed_mps, handle }: TrainView): void {
    if (this.train.value !== id) this.handBack();
    this.train.value = id;
    this.handle.value = handle ?? (speed_mps === 0 ? -1 : 0);
    this.order(id, this.handle.value);
  }

  move(wanted: number): void {
    const handle = Math.max(-1, Math.min(1, Math.round(wanted / NOTCH) * NOTCH)) || 0;
    if (!this.train.value || handle === this.handle.value) return;
    this.handle.value = handle;
    this.order(this.train.value, handle);
  }

  handBack(train = this.train.value): void {
    if (!train) return;
    if (train === this.train.value) this.train.value = null;
    this.order(train, null);
  }

  /** For a page that is closing, and cannot wait for its last command's answer. */
  abandon(): void {
    this.sending = false;
    this.handBack();
  }

  /** Lets go when the twin has, and shows where the handle is if somebody else has moved it. */
  follow(trains: readonly TrainView[]): void {
    if (this.sending || ++this.quietFrames < SETTLING_FRAMES) return;
    const handle = trains.find(({ id }) => id === this.train.peek())?.handle ?? null;
    if (handle === null) this.train.value = null;
    else this.handle.value = handle;
  }

  /** One command at a time, so that they arrive in order; a newer position replaces a waiting one. */
  private order(train: string, handle: number | null): void {
    const others = this.waiting.filter((command) => command.train !== train);
    this.waiting = [...others, { kind: "train.drive", train, handle }];
    if (!this.sending) void this.flush();
  }

  private async flush(): Promise<void> {
    this.sending = true;
    for (let command = this.waiting.shift(); command; command = this.waiting.shift()) {
      await this.send(command);
    }
    this.quietFrames = 0;
    this.sending = false;
  }
}
