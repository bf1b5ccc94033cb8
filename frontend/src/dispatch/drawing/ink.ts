/** Small tools for drawing in SVG. */

import { Component, type ComponentChildren, type ComponentType } from "preact";
import type { Point } from "../layout/plane.ts";

export function pathOf(lines: readonly (readonly Point[])[]): string {
  return lines
    .map((points) => `M${points.map((p) => p.map((v) => v.toFixed(1))).join("L")}`)
    .join("");
}

export function moveTo([x, y]: Point): string {
  return `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
}

/** An estimate, as measuring text on every frame would be slow. Chinese characters are square. */
export function widthOf(text: string, size: number): number {
  const ems = [...text].map((c) =>
    c > "\u2e7f" || "·◆▲".includes(c) ? 1 : /[A-Z%m]/.test(c) ? 0.68 : c === " " ? 0.3 : 0.56,
  );
  return size * ems.reduce((sum, em) => sum + em, 0);
}

/** The attributes that keep a text within a width. */
export function squeezed(text: string, size: number, width: number) {
  return widthOf(text, size) > width ? { textLength: width, lengthAdjust: "spacingAndGlyphs" } : {};
}

/** A component that is drawn again only when one of its props changes. */
export function steady<P extends object>(draw: (props: P) => ComponentChildren): ComponentType<P> {
  return class extends Component<P> {
    override shouldComponentUpdate(next: P): boolean {
      return Object.entries(next).some(([name, value]) => value !== this.props[name as keyof P]);
    }

    render() {
      return draw(this.props);
    }
  };
}
