import { t } from "../i18n/index.ts";
import { placeText, signedText } from "../shared/wording.ts";
import { shift } from "../timetable/edits.ts";
import type { Network } from "../timetable/network.ts";
import { endOf, sameCoupling, sameTrip, startOf, type Trip } from "../timetable/trip.ts";
import { timeText, wayText } from "../timetable/words.ts";
import { VirtualTable } from "../ui/VirtualTable.tsx";

/** Two versions of a trip, of which one may be missing. */
export interface Pair {
  id: string;
  before?: Trip;
  after?: Trip;
}

function differenceText({ line }: Network, { before, after }: Pair): string {
  if (!before || !after) return t(after ? "compare.added" : "compare.removed");
  if (!sameCoupling(before, after)) return t("pairing.differs");
  const by_s = startOf(after) - startOf(before);
  if (sameTrip(shift([before], by_s)[0], after))
    return t("compare.moved", { time: signedText(by_s) });
  const callAt = (trip: Trip, station: string) =>
    trip.calls.find((call) => call.station === station);
  const stations = [...new Set([...before.calls, ...after.calls].map((call) => call.station))];
  const names = (ids: string[]) => ids.map((id) => placeText(line, id)).join(", ");
  const recalled = stations.filter((id) => !callAt(before, id) || !callAt(after, id));
  if (recalled.length) return t("compare.calls", { stations: names(recalled) });
  const retimed = stations.filter((id) => {
    const [a, b] = [callAt(before, id), callAt(after, id)];
    return a?.arrival_s !== b?.arrival_s || a?.departure_s !== b?.departure_s;
  });
  return retimed.length ? t("compare.retimed", { stations: names(retimed) }) : t("compare.service");
}

interface Props {
  network: Network;
  pairs: Pair[];
  names: [before: string, after: string];
  picked?: string | null;
  onPick(id: string): void;
}

export function DifferenceTable({ network, pairs, names, picked, onPick }: Props) {
  const version = (trip?: Trip) => (
    <td title={trip && wayText(network.line, trip)}>
      {trip ? `${timeText(startOf(trip))} – ${timeText(endOf(trip))}` : "–"}
    </td>
  );
  return (
    <VirtualTable
      label={t("compare.title")}
      class="differences"
      headings={[t("trip.id"), ...names, t("compare.difference")]}
      items={pairs}
      row={(pair) => (
        <tr key={pair.id} aria-selected={pair.id === picked} onClick={() => onPick(pair.id)}>
          <td>
            <button type="button">{pair.id}</button>
          </td>
          {version(pair.before)}
          {version(pair.after)}
          <td title={differenceText(network, pair)}>{differenceText(network, pair)}</td>
        </tr>
      )}
    />
  );
}
