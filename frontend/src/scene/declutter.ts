/** Finds each name a free side of its point, or none. */

export type Side = "above" | "below" | "right" | "left";

/** In pixels. */
export interface Pin {
  x: number;
  y: number;
  width: number;
  /** The sides that the name may take, the best first. */
  sides: Side[];
  /** Whether a dot is drawn at the point. Dots are never hidden. */
  dot: boolean;
  /** How many dots may lie on the name before it is left out. */
  tolerance: number;
}

export type Box = [left: number, top: number, right: number, bottom: number];

// As in labels.css.
const HEIGHT_PX = 22;
const GAP_PX = 12;
const DOT_PX = 7;

export function boxOf({ x, y, width }: Pin, side: Side): Box {
  const left = { right: x + GAP_PX, left: x - GAP_PX - width }[side as string] ?? x - width / 2;
  const top =
    { below: y + GAP_PX, above: y - GAP_PX - HEIGHT_PX }[side as string] ?? y - HEIGHT_PX / 2;
  return [left - 1, top - 1, left + width + 1, top + HEIGHT_PX + 1];
}

export function overlap(a: Box, b: Box): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

function inside(a: Box, b: Box): boolean {
  return a[0] >= b[0] && a[1] >= b[1] && a[2] <= b[2] && a[3] <= b[3];
}

/** The pins come in order of importance. Names keep within the bounds. */
export function declutter(pins: Pin[], bounds: Box): (Side | null)[] {
  const dots = pins
    .filter((pin) => pin.dot)
    .map(({ x, y }): Box => [x - DOT_PX, y - DOT_PX, x + DOT_PX, y + DOT_PX]);
  const names: Box[] = [];
  return pins.map((pin) => {
    const [best] = pin.sides
      .map((side) => ({ side, box: boxOf(pin, side) }))
      .filter(({ box }) => inside(box, bounds) && !names.some((name) => overlap(name, box)))
      .map((place) => ({ ...place, dots: dots.filter((dot) => overlap(dot, place.box)).length }))
      .sort((a, b) => a.dots - b.dots);
    if (!best || best.dots > pin.tolerance) return null;
    names.push(best.box);
    return best.side;
  });
}
