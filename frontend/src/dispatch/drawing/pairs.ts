/** Where trains are drawn, so that units which are close together can be told apart. */

import { isJoined } from "../../shared/coupling.ts";
import type { TrainView } from "../../shared/frame.ts";
import type { Chart } from "../chart.ts";
import { grouped } from "../layout/plane.ts";
import type { Spot } from "../layout/schematic.ts";

/** From the leader's nose to the follower's: with room for a link, and without. */
const APART = 28;
const JOINED = 15;
const SAME_LANE = 16;
export const SLEEPER_WIDTH = 38;

/** The front of each train that is awake, and the middle of each that sleeps. */
export function spotsOf(chart: Chart, trains: readonly TrainView[]): Map<string, Spot> {
  const spots = new Map(
    trains.map(({ id, track, offset_m }) => [id, chart.schematic.spot(track, offset_m)]),
  );
  const at = (id: string) => spots.get(id) as Spot;
  const sleepers = trains.filter(({ activity }) => activity === "asleep");
  const sectionOf = ({ track }: TrainView) => chart.segments.get(track)?.section ?? "";
  for (const [section, units] of grouped(sleepers, sectionOf)) {
    const middle = chart.middleOf(section);
    const rear = ({ id, direction }: TrainView) => at(id).x - at(id).forward * direction;
    units
      .sort((a, b) => rear(a) - rear(b))
      .forEach(({ id }, i) => {
        spots.set(id, { ...middle, x: middle.x + SLEEPER_WIDTH * (i - (units.length - 1) / 2) });
      });
  }
  for (const { id, direction, coupling, activity } of trains) {
    const leader = coupling?.role === "follower" && spots.get(coupling.partner);
    if (!leader || activity === "asleep") continue;
    const own = at(id);
    const least = isJoined(coupling) ? JOINED : APART;
    if (Math.abs(leader.x - own.x) < least && Math.abs(leader.y - own.y) < SAME_LANE) {
      spots.set(id, { ...own, x: leader.x - own.forward * direction * least });
    }
  }
  return spots;
}
