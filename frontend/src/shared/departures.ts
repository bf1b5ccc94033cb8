/** The rows of a platform's display. */

import { t } from "../i18n/index.ts";
import type { Frame } from "./frame.ts";
import type { Line } from "./line.ts";
import { platformOf } from "./linked.ts";
import { clockText } from "./time.ts";
import { placeText } from "./wording.ts";

/** A train further off than this is given by its time of day. */
const COUNTED_S = 3600;

export interface Departure {
  trip: string;
  destination: string;
  countdown: string;
  /** How full it is now, while it is on this trip and on its way (WP 5.3.2). */
  load: number | undefined;
}

function countdownText(now: number, arrives_t: number): string {
  const left_s = Math.ceil(arrives_t - now);
  if (left_s <= 0) return t("board.due");
  if (left_s >= COUNTED_S) return clockText(arrives_t % 86_400).slice(0, 5);
  return t("board.countdown", {
    min: Math.floor(left_s / 60),
    s: String(left_s % 60).padStart(2, "0"),
  });
}

export function departuresOf(line: Line, frame: Frame, platform: string): Departure[] {
  const standing = frame.trains.filter((train) => train.platform === platform);
  const coming = frame.trains.filter((train) => train.platform !== platform);
  return platformOf(frame, platform).next.map(
    ({ trip, destination, arrives_t, train, stops = true, ends }) => ({
      trip,
      destination: !stops
        ? t("board.passes")
        : ends
          ? t("board.ends")
          : placeText(line, destination),
      load: stops && !ends ? coming.find((each) => each.trip === trip)?.load : undefined,
      countdown:
        standing.some(({ id }) => id === train) && arrives_t <= frame.t
          ? t("board.here")
          : countdownText(frame.t, arrives_t),
    }),
  );
}
