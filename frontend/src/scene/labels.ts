/** Names and markers over the scene. Where names would overlap, the more important one stays. */

import { type Camera, type Vector2, Vector3 } from "three";
import type { Subject } from "../shared/desk.ts";
import { ALL_SIDES, type Box, declutter, type Pin, SIDES, type Side } from "./declutter.ts";
import type { Label } from "./layer.ts";
import "./labels.css";

interface Tag {
  element: HTMLElement;
  name: HTMLElement;
  label: Label;
  /** 0 until it is measured. */
  width: number;
  className: string;
  x: number;
  y: number;
  side: Side | null;
}

const STILL_PX = 0.2;
const ABOVE: Side[] = ["above"];
const ABOVE_OR_FAR: Side[] = ["above", "above far"];

function startingFromEach(sides: Side[]): Record<Side, Side[]> {
  const lists = ALL_SIDES.map((side) => [side, SIDES.includes(side) ? [side, ...sides] : sides]);
  return Object.fromEntries(lists);
}
const [NEAR_FROM, ANY_FROM] = [startingFromEach(SIDES), startingFromEach(ALL_SIDES)];

/** From this priority up, a name moves further off for a dot; from the next, it stays under one. */
const PLACE = 4;
const URGENT = 6;

/** The side that it has comes first, so that it keeps still. A stalk is given up when it can be. */
function sidesOf({ label, side }: Tag): Side[] {
  if (label.sides) return label.sides;
  if (!label.dot) return label.priority < PLACE ? ABOVE : ABOVE_OR_FAR;
  return (label.priority < PLACE ? NEAR_FROM : ANY_FROM)[side ?? "above"];
}

/** What is left of a label while names are switched off: a train's marker, or an alarm's pin. */
export function unnamed(label: Label): Label[] {
  if (label.look.startsWith("pin")) return [label];
  return label.dot && label.look.startsWith("train") ? [{ ...label, sides: [] }] : [];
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

  show(
    labels: Label[],
    camera: Camera,
    { width, height }: Vector2,
    clearing: Box,
    taken: Box[],
  ): void {
    const gone = new Set(this.tags.keys());
    const pins: (Pin & { tag: Tag })[] = [];
    // Of two equals, the one already shown keeps its place.
    const rank = (label: Label) => label.priority + (this.tags.get(label.key)?.side ? 0.5 : 0);
    for (const label of labels.sort((a, b) => rank(b) - rank(a))) {
      const { x, y, z } = this.spot.copy(label.position).project(camera);
      if (Math.abs(x) > 1.05 || Math.abs(y) > 1.05 || Math.abs(z) > 1) continue;
      gone.delete(label.key);
      const tag = this.tagFor(label);
      pins.push({
        tag,
        x: ((1 + x) * width) / 2,
        y: ((1 - y) * height) / 2,
        width: 0,
        sides: sidesOf(tag),
        dot: label.dot,
        tolerance: label.priority < URGENT ? 0 : Infinity,
      });
    }
    // All are measured after all have changed, so the page is laid out at most once.
    for (const pin of pins) pin.width = pin.tag.width ||= pin.tag.name.offsetWidth;
    const sides = declutter(pins, clearing, taken);
    pins.forEach(({ tag, x, y, dot }, i) => {
      tag.side = sides[i] ?? null;
      const look = `label ${tag.label.look} ${tag.side ?? "crowded"}${dot ? " dot" : ""}`;
      if (tag.className !== look) tag.element.className = tag.className = look;
      if (Math.abs(x - tag.x) + Math.abs(y - tag.y) < STILL_PX) return;
      Object.assign(tag, { x, y });
      tag.element.style.transform = `translate(${x.toFixed(1)}px, ${y.toFixed(1)}px)`;
    });
    for (const key of gone) {
      this.tags.get(key)?.element.remove();
      this.tags.delete(key);
    }
  }

  private tagFor(label: Label): Tag {
    let tag = this.tags.get(label.key);
    if (!tag) {
      const element = this.element.appendChild(document.createElement("div"));
      const name = element.appendChild(document.createElement("span"));
      tag = { element, name, label, width: 0, className: "", x: NaN, y: NaN, side: null };
      this.tags.set(label.key, tag);
    }
    if (!tag.width || tag.label.text !== label.text || tag.label.look !== label.look) {
      tag.element.className = tag.className = `label ${label.look}`;
      tag.name.textContent = label.text;
      tag.width = 0;
    }
    tag.label = label;
    return tag;
  }
}
