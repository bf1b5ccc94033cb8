/** A train's state in words, for the 3D scene's panel and the track diagram's. */

import { t, term } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { clockText } from "../shared/time.ts";
import { durationText, numberText, placeText, refusalText } from "../shared/wording.ts";
import type { Fact } from "../ui/Facts.tsx";
import { Icon } from "../ui/Icon.tsx";
import "./train-state.css";

/** Less than this is not worth a dispatcher's attention. */
const ON_TIME_S = 10;

function delayText({ trip, delay_s }: TrainView): string | null {
  if (!trip) return null;
  if (Math.abs(delay_s) < ON_TIME_S) return t("train.on_time");
  return t(delay_s > 0 ? "train.late" : "train.early", { time: durationText(delay_s) });
}

function cellsText({ cells }: TrainView): string | null {
  if (!cells.length) return null;
  return NETWORKS.map((network, i) => cells[i] ?? t("train.detached", { network })).join(" · ");
}

function joined(parts: unknown[], by = " · "): string | null {
  return parts.filter(Boolean).join(by) || null;
}

export function trainFacts(line: Line, train: TrainView): Fact[] {
  const place = (id: string | null) => id && placeText(line, id);
  const { authority_m, next_stop_t, departs_t, mode } = train;
  const trip = train.trip ?? (train.destination && t("train.empty_run"));
  const modes = joined([term("mode", mode), train.next_mode], " → ");
  const unusual: Fact[] = [
    ["track.skips", joined(train.skips.map(place), ", "), "caution"],
    [
      "track.failed",
      joined(
        train.failed.map((part) => term("part", part)),
        ", ",
      ),
      "error",
    ],
  ];
  return [
    ["train.state", joined([term("activity", train.activity), place(train.platform)])],
    ["train.authority", authority_m === null ? null : `${numberText(Math.max(0, authority_m))} m`],
    ["train.next_stop", place(train.next_stop)],
    departs_t === null
      ? ["train.due", next_stop_t === null ? null : clockText(next_stop_t)]
      : ["track.departs", clockText(departs_t)],
    ["train.destination", joined([place(train.destination), train.turns && t("track.turns")])],
    ["train.trip", joined([trip, train.off_plan && t("track.off_plan")])],
    ["train.delay", delayText(train)],
    ["train.cells", cellsText(train)],
    ["track.area", joined([train.area, train.next_area], " → ")],
    ["train.doors", term("doors", train.doors)],
    [
      "train.mode",
      joined([modes, train.handle !== null && t("track.driven")]),
      mode !== "FAM" && mode !== "SLEEP" && "caution",
    ],
    ...unusual.filter(([, value]) => value),
  ];
}

/** What is wrong with it, and what it waits for. */
export function TrainNotes({ line, train }: { line: Line; train: TrainView }) {
  const { brake, release, waiting, located, reporting } = train;
  return (
    <>
      {brake && (
        <p class="note error">
          <Icon name="level1" /> {t("train.brake_cause", { cause: term("brake", brake) })}
          {release && <span class="muted">{term("release", release)}</span>}
        </p>
      )}
      {train.activity !== "asleep" && !(located && reporting) && (
        <p class="note caution">{t(located ? "track.unreported" : "track.unlocated")}</p>
      )}
      {waiting && waiting.blocker !== "emergency_brake" && (
        <p class="note caution">{t("train.waiting", { reason: refusalText(line, waiting) })}</p>
      )}
    </>
  );
}
