/** What lies under the pointer. */

import type { Stroke } from "./layout.ts";
import type { Scale } from "./viewport.ts";

export interface Point {
  x: number;
  y: number;
}

const REACH_PX = 7;

function distance(point: Point, x0: number, y0: number, x1: number, y1: number): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = ((point.x - x0) * dx + (point.y - y0) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(Math.max(along, 0), 1);
  return Math.hypot(point.x - x0 - share * dx, point.y - y0 - share * dy);
}

export function strokeAt(scale: Scale, strokes: Iterable<Stroke>, point: Point): Stroke | null {
  let nearest: Stroke | null = null;
  let least = REACH_PX;
  for (const stroke of strokes) {
    if (scale.x(stroke.to_s) < point.x - least || scale.x(stroke.from_s) > point.x + least)
      continue;
    for (const piece of stroke.pieces) {
      for (let i = 2; i < piece.length; i += 2) {
        const [t0 = 0, y0 = 0, t1 = 0, y1 = 0] = piece.slice(i - 2, i + 2);
        const apart = distance(point, scale.x(t0), scale.y(y0), scale.x(t1), scale.y(y1));
        if (apart < least) [nearest, least] = [stroke, apart];
      }
    }
  }
  return nearest;
}

/** The index of the stroke's call there. */
export function stopAt(scale: Scale, stroke: Stroke, point: Point): number | null {
  const index = stroke.stops.findIndex(({ arrival_s, departure_s, y }) => {
    const row = scale.y(y);
    return distance(point, scale.x(arrival_s), row, scale.x(departure_s), row) < REACH_PX;
  });
  return index < 0 ? null : index;
}
