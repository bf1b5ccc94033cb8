/** The timeline's pointer, touch and keyboard. */

import type { Signal } from "@preact/signals";
import type { Player } from "./player.ts";
import { held, type Zoom, zoomed } from "./zoom.ts";

const LEAPS_S: Record<string, number> = { ArrowLeft: -10, ArrowRight: 10 };
const PAGES_S: Record<string, number> = { PageDown: -60, PageUp: 60 };

export function zoomBy(player: Player, zoom: Signal<Zoom>, factor: number, about?: number): void {
  zoom.value = zoomed(zoom.peek(), factor, about ?? player.t.peek(), player.extent.peek());
}

/** Returns whether the key means anything here. */
export function press(player: Player, zoom: Signal<Zoom>, event: KeyboardEvent): boolean {
  const { key, shiftKey } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return false;
  const by_s = PAGES_S[key] ?? (shiftKey ? LEAPS_S[key] : undefined);
  const [from_t, until_t] = player.extent.peek();
  if (by_s) void player.seek({ t: player.t.peek() + by_s, heading: by_s });
  else if (key in LEAPS_S) void player.step(key === "ArrowLeft" ? -1 : 1);
  else if (key === "Home" || key === "End")
    void player.seek({ t: key === "End" ? until_t : from_t });
  else if (key === " ") player.play(!player.playing.peek());
  else if ("+=-".includes(key)) zoomBy(player, zoom, key === "-" ? 2 : 0.5);
  else return false;
  return true;
}

/** One pointer scrubs; two fingers, or the wheel, zoom and pan. Returns how to stop. */
export function listen(track: HTMLElement, player: Player, zoom: Signal<Zoom>): () => void {
  const stop = new AbortController();
  const options = { signal: stop.signal, passive: false };
  /** Each pointer's share of the width. */
  const pointers = new Map<number, number>();
  let pinched = false;
  let before_t = 0;
  const shareOf = ({ clientX }: MouseEvent) => {
    const { left, width } = track.getBoundingClientRect();
    return Math.min(Math.max((clientX - left) / width, 0), 1);
  };
  const timeAt = (share: number) => zoom.peek().from_t + share * zoom.peek().span_s;
  const pan = (share: number) => {
    zoom.value = held({ ...zoom.peek(), from_t: timeAt(share) }, player.extent.peek());
  };
  const scrub = (share: number) => {
    const t = Math.round(timeAt(share) * 10) / 10;
    void player.seek({ t: Math.max(t, player.extent.peek()[0]) });
  };

  const down = (event: PointerEvent) => {
    if (event.button !== 0) return;
    track.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, shareOf(event));
    pinched = pointers.size > 1;
    if (pinched) return void player.seek({ t: before_t }); // the first finger meant no scrub
    before_t = player.t.peek();
    scrub(shareOf(event));
  };
  const move = (event: PointerEvent) => {
    const [was, now] = [pointers.get(event.pointerId), shareOf(event)];
    if (was === undefined) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (!pinched) scrub(now);
    else if (other === undefined) pan(was - now);
    else if ((was - other) * (now - other) > 0) {
      zoomBy(player, zoom, (was - other) / (now - other), timeAt(other));
    }
  };
  const wheel = (event: WheelEvent) => {
    event.preventDefault();
    const { deltaX, deltaY, shiftKey } = event;
    const unit = event.deltaMode ? 30 : 1;
    if (shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
      pan((unit * (deltaX || deltaY)) / track.clientWidth);
    } else zoomBy(player, zoom, 2 ** ((unit * deltaY) / 300), timeAt(shareOf(event)));
  };
  track.addEventListener("pointerdown", down, options);
  track.addEventListener("pointermove", move, options);
  track.addEventListener("lostpointercapture", (e) => pointers.delete(e.pointerId), options);
  track.parentElement?.addEventListener("wheel", wheel, options);
  return () => stop.abort();
}
