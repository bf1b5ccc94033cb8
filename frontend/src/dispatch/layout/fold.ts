/** Folds the long band into rows, like lines of text, so that it fills a screen. */

import { SIGNAL_ROOM, type Stroke } from "./arrange.ts";
import { type Box, boxOf, type Point, slice } from "./plane.ts";

/** The window that the rows are made for. The rows stay as they are in any other. */
const SCREEN = { width: 1280, height: 760 };
/** From the lowest track of a row to the highest of the next. */
const ROW_GAP = 170;
const LABEL_ROOM = 120;
const INDENT_GAP = 70;
const WIDTHS = Array.from({ length: 40 }, (_, i) => 1100 * 1.06 ** i);

export function leftOf({ points }: Stroke): number {
  return (points[0] as Point)[0];
}

export function rightOf({ points }: Stroke): number {
  return (points.at(-1) as Point)[0];
}

export function extentOf(strokes: readonly Stroke[]): Box {
  return boxOf(strokes.flatMap(({ points }) => points));
}

/** Where only plain line is cut, and no signal. */
function creasesOf(strokes: Stroke[]): number[] {
  const candidates = strokes
    .filter(({ plain }) => plain)
    .flatMap((stroke) => [leftOf(stroke), (leftOf(stroke) + rightOf(stroke)) / 2]);
  const allows = (stroke: Stroke, x: number) => {
    const inside = Math.min(x - leftOf(stroke), rightOf(stroke) - x);
    return inside < 0 || (stroke.plain && (inside === 0 || inside >= SIGNAL_ROOM));
  };
  return [...new Set(candidates)]
    .filter((x) => strokes.every((stroke) => allows(stroke, x)))
    .sort((a, b) => a - b);
}

function cut(strokes: Stroke[], from: number, to: number): Stroke[] {
  return strokes
    .filter((stroke) => leftOf(stroke) < to && rightOf(stroke) > from)
    .map((stroke) => {
      const [left, right] = [leftOf(stroke), rightOf(stroke)];
      if (left >= from && right <= to) return stroke;
      const offset_m = (x: number) =>
        stroke.left_m + (stroke.right_m - stroke.left_m) * ((x - left) / (right - left));
      const [a, b] = [Math.max(left, from), Math.min(right, to)];
      const points = slice(stroke.points, a, b);
      return { ...stroke, points, left_m: offset_m(a), right_m: offset_m(b) };
    });
}

function moved(strokes: Stroke[], dx: number, dy: number): Stroke[] {
  return strokes.map((stroke) => ({
    ...stroke,
    points: stroke.points.map(([x, y]): Point => [x + dx, y + dy]),
  }));
}

/** Rows flow round what hangs far below the start of an earlier one: a depot. */
function rowsOf(strokes: Stroke[], creases: number[], width: number): Stroke[] {
  const whole = extentOf(strokes);
  const placed: Stroke[] = [];
  for (let from = whole.left, top = 0; from < whole.right; ) {
    const hanging = placed.filter(({ points }) => points.some(([, y]) => y > top - LABEL_ROOM));
    const indent = Math.max(extentOf(hanging).right + INDENT_GAP, 0);
    const limit = from + width - indent;
    const ahead = creases.filter((x) => x > from);
    const crease = ahead.findLast((x) => x <= limit) ?? ahead[0];
    const to = limit >= whole.right || crease === undefined ? whole.right : crease;
    const part = cut(strokes, from, to);
    const row = moved(part, indent - from, top - extentOf(part).top);
    const middle = indent + (to - from) / 2;
    const shelf = extentOf(row.filter((stroke) => rightOf(stroke) > middle)).bottom;
    placed.push(...row);
    [from, top] = [to, shelf + ROW_GAP];
  }
  return placed;
}

export function fold(strokes: Stroke[]): Stroke[] {
  const creases = creasesOf(strokes);
  const whole = extentOf(strokes);
  const widths = WIDTHS.filter((_, i) => (WIDTHS[i - 1] ?? 0) < whole.right - whole.left);
  const scaleOf = (rows: Stroke[]) => {
    const { left, top, right, bottom } = extentOf(rows);
    return Math.min(SCREEN.width / (right - left), SCREEN.height / (bottom - top + ROW_GAP), 1);
  };
  return widths
    .map((width) => rowsOf(strokes, creases, width))
    .reduce((best, rows) => (scaleOf(rows) >= scaleOf(best) ? rows : best));
}
