import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { shift } from "../timetable/edits.ts";
import { endOf, parseNear, startOf, type Trip } from "../timetable/trip.ts";
import { conflictText, timeText, wayText } from "../timetable/words.ts";
import { setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { VirtualTable } from "../ui/VirtualTable.tsx";
import { Cell } from "./Cell.tsx";
import type { Editor } from "./editor.ts";

/** Every trip. Typing its departure or its arrival moves the whole trip. */
export function TripTable({ editor, editable }: { editor: Editor; editable: boolean }) {
  const search = useSignal("");
  const { line } = editor.layout.network;
  const wanted = search.value.trim().toLowerCase();
  const trips = editor.trips.value.filter(
    (trip) =>
      !wanted ||
      `${trip.id} ${trip.service ?? ""} ${wayText(line, trip)}`.toLowerCase().includes(wanted),
  );
  const ids = editor.ids.value;
  const anchor = trips.findIndex(({ id }) => id === [...ids].at(-1));

  const pick = (trip: Trip, index: number, event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey) editor.toggle(trip.id);
    else if (event.shiftKey && anchor >= 0) {
      const range = trips.slice(Math.min(anchor, index), Math.max(anchor, index) + 1);
      editor.select((index < anchor ? range.reverse() : range).map(({ id }) => id));
    } else editor.show([trip.id]);
  };
  const time = (trip: Trip, time_s: number, name: string) => (
    <td>
      <Cell
        label={`${trip.id} ${name}`}
        text={timeText(time_s)}
        editable={editable}
        onType={(text) => {
          const typed_s = parseNear(text, time_s);
          if (typed_s === null) return t("clock.jump_invalid");
          editor.add(shift([trip], typed_s - time_s));
        }}
      />
    </td>
  );
  const row = (trip: Trip, index: number) => {
    const conflicts = editor.conflictsOf.value.get(trip.id);
    return (
      <tr
        key={trip.id}
        aria-selected={ids.has(trip.id)}
        onClick={(event) => pick(trip, index, event)}
      >
        <td
          class={conflicts ? "error" : ""}
          title={conflicts?.map((c) => conflictText(line, c)).join("\n") ?? trip.id}
        >
          <button type="button">
            {conflicts && <Icon name="level1" />}
            {trip.id}
          </button>
        </td>
        <td class="muted" title={wayText(line, trip)}>
          {wayText(line, trip)}
        </td>
        {time(trip, startOf(trip), t("trip.departure"))}
        {time(trip, endOf(trip), t("trip.arrival"))}
      </tr>
    );
  };
  return (
    <section class="panel listing">
      <header>
        <h2>{t("trip.count", { count: trips.length })}</h2>
        <input
          type="search"
          aria-label={t("trip.search")}
          placeholder={t("trip.search")}
          onInput={(event) => setter(search)(event.currentTarget.value)}
        />
      </header>
      <VirtualTable
        label={t("trip.title")}
        class="trips"
        headings={[t("trip.id"), t("trip.way"), t("trip.departure"), t("trip.arrival")]}
        items={trips}
        reveal={ids.size > 1 ? -1 : anchor}
        row={row}
      />
    </section>
  );
}
