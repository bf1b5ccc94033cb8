/** Draws a train graph on a canvas. */

import { clockText } from "../shared/time.ts";
import { DAY_S } from "../timetable/trip.ts";
import type { Row, Stroke } from "./layout.ts";
import { AXIS_PX, roundStep_s, type Scale } from "./viewport.ts";

export const INK = {
  down: "#6fa8dc",
  up: "#a99be0",
  faint: "#4b6279",
  planned: "#647d96",
  chosen: "#ffffff",
  actual: "#4fd1c5",
  late: "#f5c451",
  conflict: "#ff6b6b",
  paper: "#111c28",
  band: "#0d1722",
  grid: "#182635",
  rule: "#2b3e52",
  text: "#9aadbf",
};

export interface Lines {
  strokes: readonly Stroke[];
  colour: string;
  width?: number;
  dashed?: boolean;
  numbered?: boolean;
  /** Dotted lines lead from one band to the next. */
  linked?: boolean;
}

export interface Mark {
  t: number;
  y: number;
  look: "conflict" | "focus" | "handle" | "held";
}

export interface Drawing {
  lines: Lines[];
  marks?: Mark[];
  now_s?: number;
}

type Pen = CanvasRenderingContext2D;

const NUMBER_PX = 34;
const FINEST_PX = 2;
/** Below this many pixels a second, trips are too close for numbers, dashes or fine bends. */
const CROWDED = 0.04;

export function paintGrid(pen: Pen, scale: Scale, rows: Row[], names: string[]): void {
  const { left, width, height } = scale;
  const rule = (x: number, y: number, w: number, h: number, colour: string) => {
    pen.fillStyle = colour;
    pen.fillRect(Math.round(x), Math.round(y), w, h);
  };
  for (const band of new Set(rows.map((row) => row.band))) {
    const ys = rows.filter((row) => row.band === band).map((row) => scale.y(row.y));
    rule(left, Math.min(...ys), width, Math.max(...ys) - Math.min(...ys), INK.band);
  }
  const label_s = Math.max(60, roundStep_s(scale, 64));
  const minor_s = roundStep_s(scale, 12);
  const step_s = label_s % minor_s ? label_s : minor_s;
  const ticks: number[] = [];
  for (
    let t = Math.max(0, Math.ceil(scale.from_s / step_s)) * step_s;
    t < scale.to_s;
    t += step_s
  ) {
    const colour = t === DAY_S ? INK.text : t % label_s ? INK.grid : INK.rule;
    rule(scale.x(t), AXIS_PX, 1, height, colour);
    if (t % label_s === 0 && scale.x(t) < width - 18) ticks.push(t);
  }
  pen.textAlign = "right";
  let lastY = AXIS_PX - 6;
  rows.forEach((row, i) => {
    const y = scale.y(row.y);
    rule(left - 4, y, width, 1, INK.rule);
    if (y - lastY < 12) return;
    pen.fillStyle = INK.text;
    pen.fillText(names[i] ?? "", left - 9, y, left - 14);
    lastY = y;
  });
  rule(0, 0, width, AXIS_PX, INK.paper);
  rule(0, AXIS_PX, width, 1, INK.rule);
  pen.textAlign = "center";
  pen.fillStyle = INK.text;
  for (const t of ticks) pen.fillText(clockText(t).slice(0, 5), scale.x(t), AXIS_PX / 2 + 1);
}

function paintLines(pen: Pen, scale: Scale, lines: Lines): Stroke[] {
  const shown = lines.strokes.filter((s) => s.to_s >= scale.from_s && s.from_s <= scale.to_s);
  const crowded = scale.px_per_s < CROWDED;
  pen.strokeStyle = lines.colour;
  pen.lineWidth = lines.width ?? 1;
  // Where lines outnumber pixels they fade, so that the peaks show and marks stand out.
  pen.globalAlpha = Math.min(1, Math.max(0.2, scale.width / shown.length / 5));
  pen.setLineDash(lines.dashed && !crowded ? [5, 4] : []);
  // One path a trip: a single path with thousands of crossings is far slower to rasterise.
  for (const { pieces } of shown) {
    pen.beginPath();
    for (const piece of pieces) {
      let lastX = scale.x(piece[0] ?? 0);
      pen.moveTo(lastX, scale.y(piece[1] ?? 0));
      for (let i = 2; i < piece.length; i += 2) {
        const x = scale.x(piece[i] ?? 0);
        if (crowded && x - lastX < FINEST_PX && i < piece.length - 2) continue;
        pen.lineTo(x, scale.y(piece[i + 1] ?? 0));
        lastX = x;
      }
    }
    pen.stroke();
  }
  pen.globalAlpha = 1;
  if (lines.linked) {
    pen.lineWidth = 1;
    pen.setLineDash([2, 4]);
    pen.beginPath();
    for (const { pieces } of shown) {
      pieces.slice(1).forEach(([t = 0, y = 0], i) => {
        pen.moveTo(scale.x(t), scale.y(pieces[i]?.at(-1) ?? 0));
        pen.lineTo(scale.x(t), scale.y(y));
      });
    }
    pen.stroke();
  }
  pen.setLineDash([]);
  return shown;
}

/** A number stands where its trip starts, if there is room. */
function paintNumbers(pen: Pen, scale: Scale, strokes: Stroke[], taken: Set<string>): void {
  for (const { id, stops, down } of strokes) {
    const x = scale.x(stops[0]?.departure_s ?? 0);
    const y = scale.y(stops[0]?.y ?? 0);
    const cell = (dx: number) => `${Math.round(x / 8) + dx} ${Math.round(y)} ${down}`;
    if (taken.has(cell(0))) continue;
    for (const dx of [-1, 0, 1]) taken.add(cell(dx));
    pen.save();
    pen.translate(x, y + (down ? -7 : 7));
    pen.rotate(down ? Math.PI / 3 : -Math.PI / 3);
    pen.textAlign = "right";
    pen.fillText(id.length > 9 ? `…${id.slice(-7)}` : id, 0, 0, NUMBER_PX);
    pen.restore();
  }
}

function paintMark(pen: Pen, x: number, y: number, look: Mark["look"]): void {
  pen.beginPath();
  pen.lineWidth = 1.5;
  if (look === "conflict") {
    pen.moveTo(x, y - 7);
    pen.lineTo(x + 7, y);
    pen.lineTo(x, y + 7);
    pen.lineTo(x - 7, y);
    pen.closePath();
  } else pen.arc(x, y, { focus: 13, handle: 3.5, held: 5.5 }[look], 0, 2 * Math.PI);
  [pen.fillStyle, pen.strokeStyle] = {
    conflict: [INK.conflict, INK.paper] as const,
    focus: ["#ff6b6b30", INK.conflict] as const,
    handle: [INK.paper, INK.chosen] as const,
    held: [INK.actual, INK.chosen] as const,
  }[look];
  pen.fill();
  pen.stroke();
}

export function paintDrawing(pen: Pen, scale: Scale, { lines, marks = [], now_s }: Drawing): void {
  pen.save();
  pen.beginPath();
  pen.rect(scale.left, AXIS_PX + 1, scale.width, scale.height);
  pen.clip();
  pen.font = pen.font.replace(/\d+px/, "10px");
  const taken = new Set<string>();
  for (const group of lines) {
    const shown = paintLines(pen, scale, group);
    pen.fillStyle = group.colour;
    if (group.numbered && scale.px_per_s > CROWDED) paintNumbers(pen, scale, shown, taken);
  }
  for (const { t, y, look } of marks) {
    if (t >= scale.from_s && t <= scale.to_s) paintMark(pen, scale.x(t), scale.y(y), look);
  }
  pen.restore();
  if (now_s === undefined || now_s < scale.from_s) return;
  const x = scale.x(now_s);
  pen.fillStyle = INK.chosen;
  pen.fillRect(x - 0.5, AXIS_PX - 4, 1, scale.height);
  pen.beginPath();
  pen.roundRect(x - 32, 4, 64, AXIS_PX - 7, 5);
  pen.fill();
  pen.fillStyle = INK.paper;
  pen.textAlign = "center";
  pen.fillText(clockText(now_s), x, AXIS_PX / 2 + 1);
}
