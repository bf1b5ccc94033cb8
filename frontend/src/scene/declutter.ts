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
  /** Whether the name matters enough to be shown under another's dot. */
  insists: boolean;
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

/** The pins come in order of importance. */
export function declutter(pins: Pin[]): (Side | null)[] {
  const dots = pins
    .filter((pin) => pin.dot)
    .map(({ x, y }): Box => [x - DOT_PX, y - DOT_PX, x + DOT_PX, y + DOT_PX]);
  const names: Box[] = [];
  return pins.map((pin) => {
    const clearOf = (boxes: Box[]) => (side: Side) => {
      const box = boxOf(pin, side);
      return !boxes.some((other) => overlap(other, box));
    };
    const free = pin.sides.filter(clearOf(names));
    const side = free.find(clearOf(dots)) ?? (pin.insists ? free[0] : undefined);
    if (side) names.push(boxOf(pin, side));
    return side ?? null;
  });
}
