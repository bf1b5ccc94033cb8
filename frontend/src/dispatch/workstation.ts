/** What the user is doing at the diagram: looking, reading a menu, filling in or picking an exit. */

import { computed, signal } from "@preact/signals";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import type { Route } from "../shared/interlocking.ts";
import type { Subject } from "../shared/selection.ts";
import { Camera } from "./camera.ts";
import type { Chart } from "./chart.ts";
import { Commander } from "./commands/commander.ts";
import type { Point } from "./layout/plane.ts";

export class Workstation extends Commander {
  readonly chart: Chart;
  readonly camera: Camera;
  readonly preview = signal<Route | null>(null);
  readonly routes = computed(() =>
    this.chart.interlocking.routes.filter(({ signal }) => signal === this.start.value?.signal),
  );

  constructor(desk: Desk, chart: Chart) {
    super(desk);
    this.chart = chart;
    this.camera = new Camera(chart.schematic.extent);
  }

  /** Where the selection is now. */
  selected(): Point | null {
    return this.chart.locate(this.desk.selection.peek(), this.desk.feed.frame.peek() as Frame);
  }

  /** Selects a subject, and goes there. */
  show(subject: Subject): void {
    this.desk.selection.value = subject;
    const at = this.selected();
    if (at) this.camera.closeIn(at);
    else if (subject.kind === "area") this.camera.fit();
    this.camera.focus();
  }

  /** Ends the picking of an exit, with a route or without. */
  finishRoute(route: Route | null): void {
    const kind = this.start.peek()?.kind;
    this.start.value = null;
    this.preview.value = null;
    this.camera.focus();
    if (!route) return;
    void this.desk.send(
      kind === "call_on"
        ? { kind: "route.call_on", route: route.id }
        : { kind: "route.set", route: route.id, shunting: kind === "shunting" },
    );
  }
}
