/** A line's elements, each with its place on the diagram. */

import type { Frame, TrainView } from "../shared/frame.ts";
import type { Area, Interlocking } from "../shared/interlocking.ts";
import {
  byId,
  doorwaysOf,
  fleetOf,
  isShed,
  type Line,
  longestIn,
  type Segment,
  sectionsOf,
  type Vehicle,
} from "../shared/line.ts";
import { type Subject, subjectText } from "../shared/selection.ts";
import { boxOf, grouped, type Point, type Sign, signOf } from "./layout/plane.ts";
import { Schematic, type Spot } from "./layout/schematic.ts";

/** From the track to the middle of a signal's lamp, and from the joint back to it. */
export const LAMP: Point = [17, 11];
const PLATFORM_OFFSET = 26;
const DOORWAY_INSET = 4;

export interface Mark {
  subject: Subject;
  at: Point;
}

/** Where a signal stands, and which way the trains run that obey it. */
export interface Post {
  id: string;
  at: Point;
  way: Sign;
}

export class Chart {
  readonly line: Line;
  readonly interlocking: Interlocking;
  readonly schematic: Schematic;
  readonly segments: Map<string, Segment>;
  readonly sections: Map<string, Segment[]>;
  readonly posts: Map<string, Post>;
  readonly doorways: { shed: string; at: Point }[];
  private readonly fleet: Map<string, Vehicle>;
  private readonly areas: Map<string, Area>;
  private readonly fixed = new Map<string, Mark>();

  constructor(line: Line, interlocking: Interlocking) {
    this.line = line;
    this.interlocking = interlocking;
    this.schematic = new Schematic(line);
    this.segments = byId(line.segments);
    this.sections = grouped(line.segments, ({ section }) => section);
    this.fleet = fleetOf(line);
    this.areas = new Map(interlocking.areas.flatMap((area) => area.sections.map((s) => [s, area])));
    this.posts = byId(
      line.signals.map(({ id, segment, direction }): Post => {
        const ahead = direction === "forward";
        const { x, y, forward } = this.schematic.spot(segment, ahead ? this.lengthOf(segment) : 0);
        return { id, at: [x, y], way: signOf(ahead ? forward : -forward) };
      }),
    );
    this.doorways = line.sectors.filter(isShed).flatMap((shed) =>
      doorwaysOf(line, shed).map(({ segment, atEnd }) => {
        const { x, y, forward } = this.schematic.spot(segment.id, atEnd ? segment.length_m : 0);
        return {
          shed: shed.id,
          at: [x + (atEnd ? -forward : forward) * DOORWAY_INSET, y] as const,
        };
      }),
    );
    this.markElements();
  }

  /** The STC area that a segment lies in. */
  areaOf(segment: string): Area | undefined {
    return this.areas.get(this.segments.get(segment)?.section ?? "");
  }

  segmentsOf(section: string): string[] {
    return this.sections.get(section)?.map(({ id }) => id) ?? [];
  }

  /** The middle of a section's longest segment. */
  middleOf(section: string): Spot {
    const segments = this.sections.get(section) ?? [];
    const { id, length_m } = segments.reduce((a, b) => (b.length_m > a.length_m ? b : a));
    return this.schematic.spot(id, length_m / 2);
  }

  trace(segments: readonly string[]): Point[][] {
    return segments.flatMap((id) => this.schematic.trace(id));
  }

  bodyOf(train: TrainView): Point[][] {
    const length_m = this.fleet.get(train.id)?.length_m ?? 0;
    return this.walk(train, signOf(-train.direction), train.behind, length_m).lines;
  }

  /** From the front to the end of the authority. */
  authorityOf(train: TrainView): { lines: Point[][]; end: Spot } | null {
    const reach_m = train.authority_m ?? 0;
    return reach_m > 0 ? this.walk(train, train.direction, train.ahead, reach_m) : null;
  }

  marks(frame: Frame): Mark[] {
    return [...frame.trains.map((train) => this.trainMark(train)), ...this.fixed.values()];
  }

  locate(subject: Subject | null, frame: Frame): Point | null {
    const train = subject?.kind === "train" && frame.trains.find(({ id }) => id === subject.id);
    if (train) return this.trainMark(train).at;
    if (!subject) return null;
    const mark = this.fixed.get(subjectText(subject));
    const id = mark ? null : longestIn(this.line, sectionsOf(this.line, subject))?.section;
    return id ? this.locate({ kind: "section", id }, frame) : (mark?.at ?? null);
  }

  private lengthOf(segment: string): number {
    return this.segments.get(segment)?.length_m ?? 0;
  }

  private trainMark({ id, track, offset_m }: TrainView): Mark {
    const { x, y } = this.schematic.spot(track, offset_m);
    return { subject: { kind: "train", id }, at: [x, y] };
  }

  /** From a train's front, over the segments that follow in one direction. */
  private walk(train: TrainView, direction: Sign, onward: string[], reach_m: number) {
    const lines: Point[][] = [];
    let [segment, from_m, way] = [
      this.segments.get(train.track) as Segment,
      train.offset_m,
      direction,
    ];
    for (let i = 0, rest_m = reach_m; ; i++) {
      const to_m = Math.min(Math.max(from_m + way * rest_m, 0), segment.length_m);
      lines.push(...this.schematic.trace(segment.id, from_m, to_m));
      rest_m -= Math.abs(to_m - from_m);
      const next = this.segments.get(onward[i] ?? "");
      if (!next || rest_m < 0.01) return { lines, end: this.schematic.spot(segment.id, to_m) };
      way = next.start === (way === 1 ? segment.end : segment.start) ? 1 : -1;
      [segment, from_m] = [next, way === 1 ? 0 : next.length_m];
    }
  }

  private markElements(): void {
    const { line, schematic } = this;
    const mark = (kind: Subject["kind"], id: string, at: Point) =>
      this.fixed.set(subjectText({ kind, id }), { subject: { kind, id }, at });
    const middle = (segment: string) => schematic.spot(segment, this.lengthOf(segment) / 2);
    for (const [station, platforms] of grouped(line.platforms, ({ station }) => station)) {
      const spots = platforms.map(({ segment }) => middle(segment));
      const { left, top, right, bottom } = boxOf(spots.map(({ x, y }) => [x, y]));
      // A name goes between the tracks or, with only one, across from the platform.
      const aside = top === bottom ? -(spots[0] as Spot).outside * 36 : 0;
      mark("station", station, [(left + right) / 2, (top + bottom) / 2 + aside]);
    }
    for (const { id, segment } of line.platforms) {
      const { x, y, outside } = middle(segment);
      mark("platform", id, [x, y + outside * PLATFORM_OFFSET]);
    }
    for (const { id, at, way } of this.posts.values()) {
      mark("signal", id, [at[0] - way * LAMP[0], at[1] + way * LAMP[1]]);
    }
    for (const { shed, at } of this.doorways) mark("sector", shed, at);
    for (const { id } of line.switches)
      mark("switch", id, schematic.nodes.get(id)?.[0]?.at as Point);
    for (const section of this.sections.keys()) {
      const { x, y } = this.middleOf(section);
      mark("section", section, [x, y]);
    }
    for (const { id, sections } of this.interlocking.areas.filter((a) => !a.stations.length)) {
      const { left, top } = boxOf(this.trace(sections.flatMap((s) => this.segmentsOf(s))).flat());
      if (sections.length) mark("area", id, [left + 110, top - 36]);
    }
  }
}
