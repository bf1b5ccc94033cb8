/** Today's trips, and the calls of the selected one, as planned and as run. */

import type { Layout } from "../diagram/layout.ts";
import { t } from "../i18n/index.ts";
import { placeText, signedText } from "../shared/wording.ts";
import { LATE_S, startOf, type Trip } from "../timetable/trip.ts";
import { timeText, wayText } from "../timetable/words.ts";
import { Headings, VirtualTable } from "../ui/VirtualTable.tsx";
import type { Today } from "./today.ts";

interface Props {
  layout: Layout;
  today: Today;
}

interface ListProps extends Props {
  selected: string | null;
  /** The list keeps the first trip after this time in view, until one is selected. */
  now_s: number;
  onSelect(trip: Trip): void;
}

export function TripList({ layout, today, selected, now_s, onSelect }: ListProps) {
  const trips = today.trips.value;
  const row = (trip: Trip) => {
    const { state, delay_s } = today.progress(trip);
    const late = delay_s >= LATE_S;
    const way = wayText(layout.network.line, trip);
    return (
      <tr key={trip.id} aria-selected={trip.id === selected} onClick={() => onSelect(trip)}>
        <td title={trip.id}>
          <button type="button">{trip.id}</button>
        </td>
        <td class="muted" title={way}>
          {way}
        </td>
        <td>{timeText(startOf(trip))}</td>
        <td
          class={late ? "caution" : state === "running" ? "running" : "muted"}
          title={late ? signedText(delay_s) : undefined}
        >
          {late ? t("graph.late", { min: Math.floor(delay_s / 60) }) : t(`graph.${state}`)}
        </td>
      </tr>
    );
  };
  return (
    <VirtualTable
      label={t("trip.title")}
      class="trips"
      headings={[t("trip.id"), t("trip.way"), t("trip.departure"), t("train.state")]}
      items={trips}
      reveal={trips.findIndex((trip) => (selected ? trip.id === selected : startOf(trip) >= now_s))}
      row={row}
    />
  );
}

export function RunTable({ layout, today, trip }: Props & { trip: Trip }) {
  const stays = today.actuals.value.get(trip.id);
  const calls = layout.network.complete(trip);
  return (
    <div class="scroll">
      <table class="grid" aria-label={t("trip.calls")}>
        <Headings
          names={[t("trip.station"), t("legend.planned"), t("legend.actual"), t("graph.delay")]}
        />
        <tbody>
          {calls.map((call, i) => {
            const side = i ? "arrival_s" : "departure_s";
            const actual_s = stays?.[i]?.[side];
            const delay_s = actual_s == null ? null : actual_s - call[side];
            return (
              <tr key={i}>
                <td>{placeText(layout.network.line, call.station)}</td>
                <td>{timeText(call[side])}</td>
                <td>{timeText(actual_s)}</td>
                <td class={(delay_s ?? 0) >= LATE_S ? "caution" : "muted"}>
                  {delay_s !== null && signedText(delay_s)}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
