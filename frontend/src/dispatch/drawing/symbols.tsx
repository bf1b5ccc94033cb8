/** The symbols that the diagram and its legend share. Each is drawn about (0, 0). */

import type { Aspect } from "../../shared/frame.ts";
import type { Point } from "../layout/plane.ts";
import { squeezed, widthOf } from "./ink.ts";

/** The bar on a lamp lies as a semaphore's arm would, for those who cannot tell the colours. */
const ARMS = { red: "M-3 0h6", yellow: "M-2.2 2.2l4.4-4.4", green: "M0-3v6" };

export function Lamp({ aspect }: { aspect: Aspect }) {
  if (aspect === "white") return <path class="lamp white" d="M0-6.5L6.5 0 0 6.5-6.5 0z" />;
  if (aspect === "blue") return <path class="lamp blue" d="M-4.5-4.5h9v9h-9z" />;
  if (aspect === "dark") return <circle class="lamp dark" r="4.5" />;
  if (aspect === "call_on") {
    return (
      <g class="call-on">
        <Lamp aspect="red" />
        <g transform="translate(-10.5 0)">
          <Lamp aspect="yellow" />
        </g>
      </g>
    );
  }
  return (
    <>
      <circle class={`lamp ${aspect}`} r="5" />
      <path class="arm" d={ARMS[aspect]} />
    </>
  );
}

export type Tone = "caution" | "danger" | "quiet";

/** A word or a sign on a small board. */
export function Plate({ text, tone }: { text: string; tone: Tone }) {
  const width = Math.max(widthOf(text, 11) + 8, 15);
  return (
    <g class={`plate ${tone}`}>
      <rect x={-width / 2} y="-7.5" width={width} height="15" rx="3" />
      <text>{text}</text>
    </g>
  );
}

/** Plates side by side, centred. */
export function Plates({ plates }: { plates: [text: string, tone: Tone][] }) {
  const widths = plates.map(([text]) => Math.max(widthOf(text, 11) + 8, 15) + 2);
  let x = -widths.reduce((a, b) => a + b, 0) / 2;
  return (
    <>
      {plates.map(([text, tone], i) => {
        const width = widths[i] as number;
        x += width;
        return (
          <g key={text} transform={`translate(${x - width / 2} 0)`}>
            <Plate text={text} tone={tone} />
          </g>
        );
      })}
    </>
  );
}

export function Cross({ size }: { size: number }) {
  return (
    <path
      class="cross"
      d={`M${-size} ${-size}L${size} ${size}M${-size} ${size}L${size} ${-size}`}
    />
  );
}

/** Across the track while it is closed, and drawn back to the sides while it is open. */
export function ShedDoor({ state }: { state: string }) {
  return <path class={`shed-door ${state}`} d={state === "open" ? "M0-9v4M0 5v4" : "M0-9v18"} />;
}

export function Hazard() {
  return (
    <g class="hazard">
      <path d="M0-11L10 7H-10z" />
      <text y="1">!</text>
    </g>
  );
}

interface DeckProps {
  width: number;
  text: string;
  tone: Tone;
  doors: string;
  /** The side that the track is on. */
  edge: number;
}

/** A platform, with its screen doors along the edge. */
export function Deck({ width, text, tone, doors, edge }: DeckProps) {
  return (
    <g class={`deck ${tone}`}>
      <rect x={-width / 2} y="-7" width={width} height="14" />
      <path class={`doors ${doors}`} d={`M${-width / 2} ${edge * 8.5}h${width}`} />
      <text {...squeezed(text, 11, width - 4)}>{text}</text>
    </g>
  );
}

/** Joins the middles of two noses. A virtual link arches over the track on one `side`. */
export function Link({
  from,
  to,
  side,
  look,
}: {
  from: Point;
  to: Point;
  side: number;
  look: string;
}) {
  const rise = side * 22;
  const d =
    look === "joined"
      ? `M${from}L${to}`
      : `M${from}C${from[0]} ${from[1] + rise} ${to[0]} ${to[1] + rise} ${to}`;
  return <path class={`pair-link ${look}`} d={d} />;
}

/** The front of a train, pointing to the right. Hollow while the STC does not know its position. */
export function Nose({ reporting }: { reporting: boolean }) {
  return <path class={reporting ? "nose" : "nose hollow"} d="M4 0l-8 8h-9v-16h9z" />;
}
