/** Turns mouse, touch, wheel and keys on a diagram into panning, zooming and its tool's actions. */

import type { Point } from "./hit.ts";
import type { Viewport } from "./viewport.ts";

export interface Drag {
  /** Returns the text to show beside the pointer. */
  move(by_s: number, event: PointerEvent): string;
  end(keep: boolean): void;
}

/** What a diagram does besides panning and zooming. */
export interface Tool {
  describe(point: Point): string | null;
  /** Without a drag, the pointer pans. */
  press?(point: Point, event: PointerEvent): Drag | null;
  click?(point: Point, event: PointerEvent): void;
}

export interface Readout extends Point {
  text: string;
}

const SLACK_PX = 3;

/** Returns the function that stops listening. */
export function listen(
  surface: HTMLElement,
  view: Viewport,
  tool: () => Tool | undefined,
  show: (readout: Readout | null) => void,
): () => void {
  const stop = new AbortController();
  const on = <K extends keyof HTMLElementEventMap>(
    name: K,
    handle: (event: HTMLElementEventMap[K]) => void,
  ) => surface.addEventListener(name, handle, { signal: stop.signal, passive: false });
  const pointOf = (event: MouseEvent): Point => {
    const box = surface.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  };
  const timeAt = ({ x }: Point) => {
    const { from_s, left, px_per_s } = view.scale.peek();
    return from_s + (x - left) / px_per_s;
  };
  const fingers = new Map<number, Point>();
  let press: { at: Point; t: number; drag: Drag | null; moved: boolean } | null = null;
  const release = (keep: boolean) => {
    press?.drag?.end(keep && press.moved);
    press = null;
    show(null);
  };

  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    const at = pointOf(event);
    surface.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, at);
    if (fingers.size > 1) release(false);
    else press = { at, t: timeAt(at), drag: tool()?.press?.(at, event) ?? null, moved: false };
  });
  on("pointermove", (event) => {
    const point = pointOf(event);
    const last = fingers.get(event.pointerId);
    const { left, width } = view.scale.peek();
    if (!last) {
      const text = point.x > left && tool()?.describe(point);
      surface.style.cursor = text ? "pointer" : "";
      return show(text ? { ...point, text } : null);
    }
    fingers.set(event.pointerId, point);
    const other = [...fingers.values()].find((finger) => finger !== point);
    if (other) {
      const gap = ({ x }: Point) => Math.max(Math.abs(x - other.x), 20);
      return view.zoom(gap(point) / gap(last), other.x);
    }
    if (!press) return;
    press.moved ||= Math.hypot(point.x - press.at.x, point.y - press.at.y) > SLACK_PX;
    if (!press.moved) return;
    if (!press.drag) {
      show(null);
      return view.pan(point.x - last.x, point.y - last.y);
    }
    const beyond = Math.min(point.x - left, 0) + Math.max(point.x - width, 0);
    if (beyond) view.pan(-Math.sign(beyond) * Math.min(Math.abs(beyond), 20), 0);
    show({ ...point, text: press.drag.move(timeAt(point) - press.t, event) });
  });
  on("pointerup", (event) => {
    fingers.delete(event.pointerId);
    if (press && !press.moved) tool()?.click?.(press.at, event);
    release(true);
  });
  on("pointercancel", (event) => {
    fingers.delete(event.pointerId);
    release(false);
  });
  on("pointerleave", () => show(null));
  on("wheel", (event) => {
    event.preventDefault();
    const { x, y } = pointOf(event);
    const unit = event.deltaMode ? 30 : 1;
    const factor = Math.exp(-event.deltaY * unit * 0.002);
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.pan(-event.deltaX * unit, 0);
    else if (x < view.scale.peek().left) view.zoomDistance(factor, y);
    else view.zoom(factor, x);
    show(null);
  });
  on("keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    const page = view.scale.peek().width / 2;
    const action = {
      "+": () => view.zoom(1.5),
      "=": () => view.zoom(1.5),
      "-": () => view.zoom(1 / 1.5),
      PageUp: () => view.pan(page, 0),
      PageDown: () => view.pan(-page, 0),
      Escape: press ? () => release(false) : undefined,
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
  return () => stop.abort();
}
