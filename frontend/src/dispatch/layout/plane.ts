/** Points and polylines of the diagram. x grows to the right and y downwards. */

export type Point = readonly [x: number, y: number];
/** -1 is up or left, 1 is down or right. */
export type Sign = 1 | -1;

export function signOf(value: number): Sign {
  return value < 0 ? -1 : 1;
}

export function pairs<T>(items: readonly T[]): [T, T][] {
  return items.slice(1).map((item, i) => [items[i] as T, item]);
}

export function grouped<K, T>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** On a polyline that runs from left to right. */
export function pointAtX(points: readonly Point[], x: number): Point {
  const after = points.findIndex((point) => point[0] >= x);
  const [x1, y1] = points.at(after) as Point;
  if (after <= 0) return [x, y1];
  const [x0, y0] = points[after - 1] as Point;
  return [x, y0 + ((y1 - y0) * (x - x0)) / (x1 - x0)];
}

export function slice(points: readonly Point[], left: number, right: number): Point[] {
  const inside = points.filter(([x]) => x > left && x < right);
  return [pointAtX(points, left), ...inside, pointAtX(points, right)];
}

/** Positive when `c` lies anticlockwise of the line from `a` to `b`, with the second axis up. */
export function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Whether two straight pieces pass through each other. Touching is not crossing. */
export function cross([a, b]: [Point, Point], [c, d]: [Point, Point]): boolean {
  return turn(a, b, c) * turn(a, b, d) < -1e-6 && turn(c, d, a) * turn(c, d, b) < -1e-6;
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export function boxOf(points: Iterable<Point>): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [x, y] of points) {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

export function meet(a: Box, b: Box): boolean {
  return a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
}
