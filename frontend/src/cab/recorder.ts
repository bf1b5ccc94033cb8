/** The recent running of every train, so that a plot is full as soon as its train is chosen. */

import { followingLimits } from "../shared/coupling.ts";
import type { Frame, TrainView } from "../shared/frame.ts";

/** Two minutes of frames. */
const KEPT_SAMPLES = 600;

export interface Sample extends Pick<TrainView, "speed_mps" | "ato_mps" | "permitted_mps"> {
  t: number;
  /** While it follows a leader. */
  relative_mps: number | null;
  absolute_mps: number | null;
  /** Run since the recording began. */
  run_m: number;
  /** The emergency brake came on here. */
  tripped: boolean;
}

export interface Braking {
  cause: string;
  day: number;
  t: number;
}

interface Recording {
  samples: Sample[];
  brake: string | null;
  lastBraking: Braking | null;
}

export class Recorder {
  private readonly trains = new Map<string, Recording>();
  private last: Pick<Frame, "day" | "t"> | null = null;

  take(frame: Frame): void {
    const { day, t } = frame;
    const { jumping, cut } = frame.clock;
    const broken = jumping || cut || day !== this.last?.day || t < this.last.t;
    if (broken) this.trains.clear();
    this.last = { day, t };
    for (const train of frame.trains) {
      const { id, speed_mps, ato_mps, permitted_mps, brake } = train;
      const recording = this.trains.get(id) ?? { samples: [], brake, lastBraking: null };
      this.trains.set(id, recording);
      const before = recording.samples.at(-1);
      const tripped = brake !== null && brake !== recording.brake;
      if (tripped) recording.lastBraking = { cause: brake, day, t };
      recording.brake = brake;
      if (before?.t === t && !tripped) continue; // the clock is paused
      const speed = Math.abs(speed_mps);
      const run_m = before ? before.run_m + ((before.speed_mps + speed) / 2) * (t - before.t) : 0;
      const limits = { ato_mps, permitted_mps, ...followingLimits(train) };
      recording.samples.push({ t, run_m, speed_mps: speed, ...limits, tripped });
      if (recording.samples.length > KEPT_SAMPLES) recording.samples.shift();
    }
  }

  samples(train: string): readonly Sample[] {
    return this.trains.get(train)?.samples ?? [];
  }

  /** The last emergency brake that this page saw come on. */
  lastBraking(train: string): Braking | null {
    return this.trains.get(train)?.lastBraking ?? null;
  }
}
