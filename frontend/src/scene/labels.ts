/** Names and markers over the scene. Where names would overlap, the more important one stays. */

import { type Camera, Vector3 } from "three";
import type { Subject } from "../shared/desk.ts";
import type { Label } from "./layer.ts";
import "./labels.css";

interface Rectangle {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

interface Tag {
  element: HTMLElement;
  name: HTMLElement;
  label: Label;
  width: number;
  /** Above its point or below it; null while there is no room. */
  side: number | null;
}

const HEIGHT_PX = 22;
/** From the point to the near edge of its name. */
const LIFT_PX = 10;
const PADDING_PX = 2;

function overlap(a: Rectangle, b: Rectangle): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

export class Labels {
  readonly element = document.createElement("div");
  private readonly tags = new Map<string, Tag>();
  private readonly spot = new Vector3();

  constructor() {
    this.element.className = "labels";
    // The lists offer the same things to the keyboard and to screen readers.
    this.element.ariaHidden = "true";
  }

  subjectAt(target: EventTarget | null): Subject | undefined {
    return [...this.tags.values()].find(({ element }) => element.contains(target as Node))?.label
      .subject;
  }

  show(labels: Label[], camera: Camera, width: number, height: number): void {
    const taken: Rectangle[] = [];
    const gone = new Set(this.tags.keys());
    // Of two equals, the one already shown keeps its place.
    const rank = (label: Label) => label.priority + (this.tags.get(label.key)?.side ? 0.5 : 0);
    for (const label of labels.sort((a, b) => rank(b) - rank(a))) {
      const { x, y, z } = this.spot.copy(label.position).project(camera);
      if (Math.abs(x) > 1.05 || Math.abs(y) > 1.05 || Math.abs(z) > 1) continue;
      gone.delete(label.key);
      const tag = this.tagFor(label);
      const left = ((1 + x) * width) / 2;
      const top = ((1 - y) * height) / 2;
      const boxAt = (side: number): Rectangle => {
        const middle = top + side * (LIFT_PX + HEIGHT_PX / 2);
        const [across, down] = [tag.width / 2 + PADDING_PX, HEIGHT_PX / 2 + PADDING_PX];
        return {
          left: left - across,
          right: left + across,
          top: middle - down,
          bottom: middle + down,
        };
      };
      const sides = label.look.includes("near")
        ? [-1]
        : label.look.includes("train")
          ? [1, -1]
          : [-1, 1];
      tag.side = sides.find((side) => !taken.some((box) => overlap(box, boxAt(side)))) ?? null;
      if (tag.side) taken.push(boxAt(tag.side));
      const look = `label ${label.look} ${tag.side === null ? "crowded" : tag.side > 0 ? "below" : "above"}`;
      if (tag.element.className !== look) tag.element.className = look;
      tag.element.style.transform = `translate(${left.toFixed(1)}px, ${top.toFixed(1)}px)`;
    }
    for (const key of gone) {
      this.tags.get(key)?.element.remove();
      this.tags.delete(key);
    }
  }

  private tagFor(label: Label): Tag {
    let tag = this.tags.get(label.key);
    if (!tag) {
      const element = this.element.appendChild(document.createElement("div"));
      element.className = `label ${label.look}`;
      const name = element.appendChild(document.createElement("span"));
      tag = { element, name, label, width: 0, side: null };
      this.tags.set(label.key, tag);
    }
    if (tag.name.textContent !== label.text || tag.label.look !== label.look) {
      tag.element.className = `label ${label.look}`;
      tag.name.textContent = label.text;
      tag.width = tag.name.offsetWidth;
    }
    tag.label = label;
    return tag;
  }
}
