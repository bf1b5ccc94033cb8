/** Pans and zooms the diagram. Until the user does, it keeps the whole line in view. */

import { signal } from "@preact/signals";
import { type Selection, select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import type { Box, Point } from "./layout/plane.ts";

/** Round the tracks, for labels. */
const MARGIN: Point = [45, 95];
const LARGEST = 4;
const LARGEST_FIT = 1.4;
/** From this scale on, signals, switches and sections are named. */
const DETAIL = 1.15;
const EDGE_PX = 40;

export class Camera {
  readonly transform = signal("");
  readonly detailed = signal(false);
  private readonly behaviour = zoom<SVGSVGElement, unknown>().clickDistance(4);
  private readonly bounds: Box;
  private svg!: Selection<SVGSVGElement, unknown, null, undefined>;
  private fitted = true;

  constructor({ left, top, right, bottom }: Box) {
    const [x, y] = MARGIN;
    this.bounds = { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
    this.behaviour.on("zoom", ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      this.fitted = false;
      this.transform.value = transform.toString();
      this.detailed.value = transform.k >= DETAIL;
    });
  }

  /** Returns how to let go again. */
  attach(element: SVGSVGElement): () => void {
    this.svg = select(element).call(this.behaviour).on("dblclick.zoom", null);
    let last = this.window();
    const observer = new ResizeObserver(() => {
      const { width, height } = this.window();
      if (this.fitted) this.fit();
      else this.panBy((last.width - width) / 2, (last.height - height) / 2);
      last = this.window();
    });
    observer.observe(element);
    this.fit();
    return () => {
      observer.disconnect();
      this.svg.on(".zoom", null);
    };
  }

  fit(): void {
    const { width, height } = this.window();
    if (!width || !height) return;
    const { left, top, right, bottom } = this.bounds;
    const scale = Math.min(width / (right - left), height / (bottom - top), LARGEST_FIT);
    const [slackX, slackY] = [width / scale / 2, height / scale / 2];
    this.behaviour.scaleExtent([scale, LARGEST]).translateExtent([
      [left - slackX, top - slackY],
      [right + slackX, bottom + slackY],
    ]);
    this.centre([(left + right) / 2, (top + bottom) / 2], scale);
    this.fitted = true;
  }

  zoomBy(factor: number, about?: Point | null): void {
    const pivot = about && this.inSight(about) ? this.now().apply([...about]) : undefined;
    this.svg.call(this.behaviour.scaleBy, factor, pivot);
  }

  panBy(rightPx: number, downPx: number): void {
    const { k } = this.now();
    this.svg.call(this.behaviour.translateBy, -rightPx / k, -downPx / k);
  }

  /** Moves only if the point is out of sight. */
  reveal(point: Point): void {
    if (!this.fitted && !this.inSight(point)) this.centre(point, this.now().k);
  }

  closeIn(point: Point): void {
    this.centre(point, Math.max(this.now().k, DETAIL + 0.25));
  }

  /** Where a point of the diagram is in the browser's window. */
  onScreen(point: Point): Point {
    const [x, y] = this.now().apply([...point]);
    const { left, top } = this.window();
    return [left + x, top + y];
  }

  /** The point of the diagram that is in the middle of the picture. */
  middle(): Point {
    const { width, height } = this.window();
    return this.now().invert([width / 2, height / 2]);
  }

  focus(): void {
    this.svg.node()?.focus();
  }

  private window(): DOMRect {
    return (this.svg.node() as SVGSVGElement).getBoundingClientRect();
  }

  private now() {
    return zoomTransform(this.svg.node() as SVGSVGElement);
  }

  private inSight(point: Point): boolean {
    const [x, y] = this.now().apply([...point]);
    const { width, height } = this.window();
    return Math.min(x, y, width - x, height - y) > EDGE_PX;
  }

  private centre([x, y]: Point, scale: number): void {
    const { width, height } = this.window();
    const view = zoomIdentity
      .translate(width / 2, height / 2)
      .scale(scale)
      .translate(-x, -y);
    this.svg.call(this.behaviour.transform, view);
  }
}
