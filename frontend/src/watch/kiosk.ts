/** Shows the live line and the tours in turn, for ever. Whatever goes wrong only ends a turn. */

import type { View } from "../scene/view.ts";
import { pause, type Visit } from "./visit.ts";

const SHOTS: View["camera"][] = ["chase", "platform", "overview"];
const SHOT_S = 15;
const LAST_CAPTION_S = 3;
const LONGEST_TOUR_S = 300;
/** A tour whose frames have stopped for this long is given up. */
const LONGEST_BREAK_S = 20;

async function watchTour({ feed, scenario, touring }: Visit): Promise<void> {
  let broken_s = 0;
  for (let s = 0; s < LONGEST_TOUR_S && touring.peek() && broken_s < LONGEST_BREAK_S; s++) {
    if (feed.live.peek() && scenario.peek()?.done) return pause(LAST_CAPTION_S * 1000);
    broken_s = feed.live.peek() ? 0 : broken_s + 1;
    await pause(1000);
  }
}

/** Returns only when its link has ended. */
export async function runKiosk(visit: Visit, show: (view: Partial<View>) => void): Promise<void> {
  for (let turn = 0; ; turn++) {
    for (const camera of SHOTS) {
      if (visit.feed.health.peek() === "link_ended") return;
      show({ camera, subject: null, selected: null });
      await pause(SHOT_S * 1000);
    }
    const tour = visit.playable[turn % visit.playable.length];
    if (tour && visit.feed.live.peek() && (await visit.startTour(tour.id, false))) {
      await watchTour(visit);
    }
    visit.goTo(visit.home);
    await pause(1000);
  }
}

/** The lock is lost whenever the page is hidden. Without it, the kiosk still works. */
export function keepScreenOn(): void {
  const ask = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});
  document.addEventListener("visibilitychange", ask);
  void ask();
}
