/** The way from an offer to its command: a menu to choose from, and a dialog to fill in. */

import { signal } from "@preact/signals";
import type { Desk } from "../../shared/desk.ts";
import type { Subject } from "../../shared/selection.ts";
import type { Point } from "../layout/plane.ts";
import type { Form, Offer, Start } from "./offer.ts";

export class Commander {
  readonly desk: Desk;
  /** Its subject is null for the whole line. */
  readonly menu = signal<{ subject: Subject | null; at: Point } | null>(null);
  readonly asking = signal<{ subject: Subject | null; text: string; form: Form } | null>(null);
  readonly start = signal<Start | null>(null);

  constructor(desk: Desk) {
    this.desk = desk;
  }

  openMenu(subject: Subject | null, at: Point): void {
    if (subject) this.desk.selection.value = subject;
    this.start.value = null;
    this.menu.value = { subject, at };
  }

  /** Opens a menu below the button that was pressed. */
  dropMenu(subject: Subject | null, { currentTarget }: { currentTarget: HTMLElement }): void {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    this.openMenu(subject, [left, bottom + 4]);
  }

  take(subject: Subject | null, offer: Offer): void {
    if ("command" in offer) void this.desk.send(offer.command);
    else if ("form" in offer) this.asking.value = { subject, ...offer };
    else this.start.value = offer.start;
  }
}
