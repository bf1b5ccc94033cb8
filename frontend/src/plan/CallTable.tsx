import { t } from "../i18n/index.ts";
import { placeText } from "../shared/wording.ts";
import { CouplingNote } from "../timetable/CouplingNote.tsx";
import { restoreStop, setTime, skipStop } from "../timetable/edits.ts";
import { parseNear, type Side, type Trip } from "../timetable/trip.ts";
import { timeText } from "../timetable/words.ts";
import { Icon } from "../ui/Icon.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import { Cell } from "./Cell.tsx";
import type { Editor } from "./editor.ts";

interface Props {
  editor: Editor;
  trip: Trip;
  editable: boolean;
}

function TripHead({ editor, trip, editable }: Props) {
  const renumber = (id: string) => {
    if (!id || editor.history.trips.value.has(id)) return t("trip.id_taken");
    editor.renumber(trip, id);
  };
  return (
    <header class="trip-head">
      <span class="muted">{t("trip.id")}</span>
      <Cell label={t("trip.id")} text={trip.id} editable={editable} onType={renumber} />
      <span class="muted">{t("trip.service")}</span>
      <Cell
        label={t("trip.service")}
        text={trip.service ?? ""}
        placeholder={t("trip.any_train")}
        editable={editable}
        onType={(service) => void editor.history.edit([{ ...trip, service }])}
      />
    </header>
  );
}

/** The calls of the selected trip, and the stations that it passes. */
export function CallTable({ editor, trip, editable }: Props) {
  const { network } = editor.layout;
  const calls = network.complete(trip);
  const faulty = new Set(editor.conflictsOf.value.get(trip.id)?.map(({ station }) => station));
  const action = (text: string, station: string, edited: () => Trip) => (
    <td>
      {editable && (
        <button
          type="button"
          class="link"
          aria-label={`${text} ${placeText(network.line, station)}`}
          onClick={(event) => {
            event.stopPropagation();
            editor.history.edit([edited()]);
            editor.select([trip.id]);
          }}
        >
          {text}
        </button>
      )}
    </td>
  );
  const rows = calls.flatMap((call, i) => {
    const name = placeText(network.line, call.station);
    const next = calls[i + 1];
    const time = (side: Side, heading: string, needed: boolean) => {
      const given_s = trip.calls[i]?.[side];
      const type = (text: string) => {
        const time_s = text ? parseNear(text, call[side]) : null;
        if (text && time_s === null) return t("clock.jump_invalid");
        const edited = setTime(trip, i, side, time_s);
        if (!edited) return t(text ? "trip.backwards" : "trip.time_needed");
        editor.history.edit([edited]);
      };
      return (
        <td>
          {(needed || given_s != null) && (
            <Cell
              label={`${name} ${heading}`}
              text={timeText(given_s)}
              placeholder={timeText(call[side])}
              editable={editable}
              onType={type}
            />
          )}
        </td>
      );
    };
    const passed = (next && network.way(call.station, next.station)?.slice(1, -1)) ?? [];
    return [
      <tr
        key={`${i} ${call.station}`}
        aria-selected={editor.call.value === i}
        onClick={() => editor.select([trip.id], i)}
      >
        <td class={faulty.has(call.station) ? "error" : ""} title={name}>
          <button type="button">
            {faulty.has(call.station) && <Icon name="level1" />}
            {name}
          </button>
        </td>
        {time("arrival_s", t("trip.arrival"), i > 0)}
        {time("departure_s", t("trip.departure"), next !== undefined)}
        {i > 0 && next ? (
          action(t("trip.skip"), call.station, () => skipStop(network, trip, i))
        ) : (
          <td />
        )}
      </tr>,
      ...passed.map(({ station }) => (
        <tr key={`${i} ${station}`} class="muted">
          <td>{placeText(network.line, station)}</td>
          <td colSpan={2}>{t("trip.passes")}</td>
          {action(t("trip.restore"), station, () => restoreStop(network, trip, i, station))}
        </tr>
      )),
    ];
  });
  return (
    <section class="panel listing calls" key={trip.id}>
      <TripHead editor={editor} trip={trip} editable={editable} />
      <CouplingNote
        line={network.line}
        trip={trip}
        trips={editor.history.trips.value}
        onSelect={(ids) => editor.select(ids)}
      />
      <div class="scroll">
        <table class="grid" aria-label={t("trip.calls")}>
          <Headings names={[t("trip.station"), t("trip.arrival"), t("trip.departure"), ""]} />
          <tbody>{rows}</tbody>
        </table>
      </div>
    </section>
  );
}
