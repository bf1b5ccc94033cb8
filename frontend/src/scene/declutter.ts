/** Finds each name a free side of its point, or none. */

/** Where each side puts a name: by how much of its width, and which way across the gap. */
const PLACES = {
  above: [-0.5, 0, -1],
  below: [-0.5, 0, 1],
  right: [0, 1, 0],
  left: [-1, -1, 0],
  "above east": [0, 0, -1],
  "above west": [-1, 0, -1],
  "below east": [0, 0, 1],
  "below west": [-1, 0, 1],
  // At the end of a stalk, beyond the dots that pass.
  "above far": [-0.5, 0, -2],
  "below far": [-0.5, 0, 2],
  "above west far": [-1, 0, -2],
  "above east far": [0, 0, -2],
  "below east far": [0, 0, 2],
  "below west far": [-1, 0, 2],
  "right far": [0, 3, 0],
  "left far": [-1, -3, 0],
} as const;

export type Side = keyof typeof PLACES;
export const ALL_SIDES = Object.keys(PLACES) as Side[];
export const SIDES = ALL_SIDES.filter((side) => !side.endsWith("far"));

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
  const [share, right, down] = PLACES[side];
  const left = x + share * width + right * GAP_PX;
  const top = y - HEIGHT_PX / 2 + down * (GAP_PX + HEIGHT_PX / 2);
  return [left - 1, top - 1, left + width + 1, top + HEIGHT_PX + 1];
}

export function overlap(a: Box, b: Box): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

function inside(a: Box, b: Box): boolean {
  return a[0] >= b[0] && a[1] >= b[1] && a[2] <= b[2] && a[3] <= b[3];
}

/** The pins come in order of importance. Names keep within the bounds, and off what is `taken`. */
export function declutter(pins: Pin[], bounds: Box, taken: Box[] = []): (Side | null)[] {
  const dots = pins
    .filter((pin) => pin.dot)
    .map(({ x, y }): Box => [x - DOT_PX, y - DOT_PX, x + DOT_PX, y + DOT_PX]);
  const names = [...taken];
  return pins.map((pin) => {
    let best: { side: Side; box: Box } | undefined;
    let fewest = pin.tolerance + 1;
    for (const side of pin.sides) {
      const box = boxOf(pin, side);
      if (!inside(box, bounds) || names.some((name) => overlap(name, box))) continue;
      let count = 0;
      for (let i = 0; i < dots.length && count < fewest; i++) {
        if (overlap(dots[i] as Box, box)) count++;
      }
      if (count < fewest) [best, fewest] = [{ side, box }, count];
      if (fewest === 0) break;
    }
    if (!best) return null;
    names.push(best.box);
    return best.side;
  });
}
