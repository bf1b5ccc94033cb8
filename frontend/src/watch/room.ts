/** A socket of a link's presentation, which reconnects by itself: backend/sharing/consumers.py. */

import { signal } from "@preact/signals";
import { openSocket } from "../shared/api.ts";
import { retryDelayMs } from "../shared/feed.ts";

/** The server says something every two seconds. */
const SILENCE_MS = 15_000;

export type RoomState = "connecting" | "open" | "replaced" | "ended";
const FINAL: Record<number, RoomState> = {
  4401: "ended",
  4403: "ended",
  4409: "replaced",
  4410: "ended",
};

export class RoomSocket<Heard> {
  readonly state = signal<RoomState>("connecting");
  /** The newest message, while connected. */
  readonly heard = signal<Heard | null>(null);
  private readonly path: string;
  private socket: WebSocket | null = null;
  private said = "";
  private heardText = "";
  private failures = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(path: string) {
    this.path = path;
    this.connect();
  }

  /** Sends only what is new, and repeats it on a new connection. */
  say(message: object): void {
    const text = JSON.stringify(message);
    if (text !== this.said && this.socket?.readyState === WebSocket.OPEN) this.socket.send(text);
    this.said = text;
  }

  end(state: RoomState = "ended"): void {
    clearTimeout(this.timer);
    if (this.socket) {
      Object.assign(this.socket, { onopen: null, onmessage: null, onclose: null }).close();
      this.socket = null;
    }
    this.heardText = "";
    this.heard.value = null;
    this.state.value = state;
  }

  private connect(): void {
    const socket = openSocket(this.path);
    this.socket = socket;
    this.expectMore();
    socket.onopen = () => this.said && socket.send(this.said);
    socket.onmessage = ({ data }) => {
      this.failures = 0;
      this.expectMore();
      this.state.value = "open";
      if (data !== this.heardText) this.heard.value = JSON.parse(data);
      this.heardText = data;
    };
    socket.onclose = ({ code }) => (FINAL[code] ? this.end(FINAL[code]) : this.retry());
  }

  private expectMore(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry(), SILENCE_MS);
  }

  private retry(): void {
    this.end("connecting");
    this.timer = setTimeout(() => this.connect(), retryDelayMs(this.failures++, Math.random()));
  }
}
