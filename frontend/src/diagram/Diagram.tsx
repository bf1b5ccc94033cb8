import { type ReadonlySignal, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { placeText } from "../shared/wording.ts";
import { listen, type Readout, type Tool } from "./gestures.ts";
import type { Layout } from "./layout.ts";
import { type Drawing, paintDrawing, paintGrid } from "./paint.ts";
import type { Scale, Viewport } from "./viewport.ts";
import "./diagram.css";

type Source = ReadonlySignal<Drawing>;

interface Props {
  layout: Layout;
  view: Viewport;
  /** The many trips, which are drawn again only when they or the view change. */
  base: Source;
  /** The few that change with every move of the pointer or the clock. */
  over?: Source;
  tool?: Tool;
  legend: [colour: string, text: string][];
  children?: ComponentChildren;
}

function fontOf(element: Element): string {
  return `12px ${getComputedStyle(element).fontFamily}`;
}

interface SheetProps {
  view: Viewport;
  source: Source;
  under?(pen: CanvasRenderingContext2D, scale: Scale): void;
}

/** One canvas, painted at most once a frame. */
function Sheet({ view, source, under }: SheetProps) {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current;
    const pen = canvas?.getContext("2d");
    if (!canvas || !pen) return;
    const font = fontOf(canvas);
    let frame = 0;
    const paint = () => {
      frame = 0;
      const scale = view.scale.peek();
      const width = Math.round(scale.width * devicePixelRatio);
      const height = Math.round(scale.height * devicePixelRatio);
      if (canvas.width !== width || canvas.height !== height)
        Object.assign(canvas, { width, height });
      pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      pen.clearRect(0, 0, scale.width, scale.height);
      pen.font = font;
      pen.textBaseline = "middle";
      under?.(pen, scale);
      paintDrawing(pen, scale, source.peek());
    };
    const soon = () => {
      frame ||= requestAnimationFrame(paint);
    };
    const stops = [view.scale.subscribe(soon), source.subscribe(soon)];
    return () => {
      for (const stop of stops) stop();
      cancelAnimationFrame(frame);
    };
  }, [view, source, under]);
  return <canvas ref={ref} />;
}

function Tip({ readout, view }: { readout: ReadonlySignal<Readout | null>; view: Viewport }) {
  if (!readout.value) return null;
  const { x, y, text } = readout.value;
  const { width, height } = view.size.value;
  const side =
    x > width / 2 ? { right: `${Math.max(width - x, 0) + 14}px` } : { left: `${x + 14}px` };
  return (
    <output
      class="readout"
      style={{ ...side, top: `${Math.min(Math.max(y - 44, 0), height - 50)}px` }}
    >
      {text}
    </output>
  );
}

/** The time and the distance axis in pixels, for programs that drive the page. */
function describeAxes(element: HTMLElement, scale: Scale, layout: Layout): void {
  const rows = layout.rows.map((row) => [row.station, Math.round(scale.y(row.y))]);
  element.dataset.axes = JSON.stringify({ x0: scale.x(0), px_per_s: scale.px_per_s, rows });
}

/** A time-distance graph that pans and zooms. */
export function Diagram({ layout, view, base, over, tool, legend, children }: Props) {
  const surface = useRef<HTMLDivElement>(null);
  const readout = useSignal<Readout | null>(null);
  const latestTool = useRef(tool);
  latestTool.current = tool;
  const names = layout.rows.map((row) => placeText(layout.network.line, row.station));

  useLayoutEffect(() => {
    const element = surface.current;
    const pen = document.createElement("canvas").getContext("2d");
    if (!element || !pen) return;
    pen.font = fontOf(element);
    const widest = Math.max(30, ...names.map((name) => pen.measureText(name).width));
    const measure = () => {
      const { clientWidth: width, clientHeight: height } = element;
      view.size.value = { width, height, left: Math.round(Math.min(widest + 22, width / 4)) };
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    const stop = view.scale.subscribe((scale) => describeAxes(element, scale, layout));
    return () => {
      observer.disconnect();
      stop();
    };
  }, [view, layout, names.join()]);

  useLayoutEffect(() => {
    const show = (value: Readout | null) => {
      readout.value = value;
    };
    if (surface.current) return listen(surface.current, view, () => latestTool.current, show);
  }, [view]);

  const fit = () => {
    const strokes = base.value.lines.flatMap((lines) => lines.strokes);
    if (!strokes.length) return;
    view.fit(
      strokes.reduce((least, stroke) => Math.min(least, stroke.from_s), Infinity),
      strokes.reduce((most, stroke) => Math.max(most, stroke.to_s), 0),
    );
  };

  return (
    <section class="panel diagram">
      <div
        class="surface"
        ref={surface}
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
        tabIndex={0}
        aria-label={t("diagram.title")}
      >
        <Sheet
          view={view}
          source={base}
          under={(pen, scale) => paintGrid(pen, scale, layout.rows, names)}
        />
        {over && <Sheet view={view} source={over} />}
        <Tip readout={readout} view={view} />
      </div>
      <footer>
        <ul class="legend muted">
          {legend.map(([colour, text]) => (
            <li key={text}>
              <i style={{ background: colour }} />
              {text}
            </li>
          ))}
        </ul>
        {children}
        <div class="choices">
          <button
            type="button"
            aria-label={t("diagram.zoom_out")}
            onClick={() => view.zoom(1 / 1.6)}
          >
            −
          </button>
          <button type="button" aria-label={t("diagram.zoom_in")} onClick={() => view.zoom(1.6)}>
            +
          </button>
          <button type="button" onClick={fit}>
            {t("diagram.fit")}
          </button>
        </div>
      </footer>
    </section>
  );
}
