/** The questions asked about the selected trips. */

import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { parseInterval } from "../shared/time.ts";
import { placeText } from "../shared/wording.ts";
import { shortTurn } from "../timetable/edits.ts";
import { endOf, LAST_S } from "../timetable/trip.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { DraftProps } from "./planner.ts";

const MOST_COPIES = 2000;

export function CopyDialog({ planner, editor }: DraftProps) {
  const interval = useSignal("5:00");
  const count = useSignal("1");
  const copy = () => {
    const trips = editor.selected.value;
    const by_s = parseInterval(interval.value);
    const times = Number(count.value.normalize("NFKC"));
    if (!by_s) throw new Objection(t("edit.interval_invalid"));
    if (!Number.isInteger(times) || times < 1 || times * trips.length > MOST_COPIES) {
      throw new Objection(t("edit.copies_invalid", { most: MOST_COPIES }));
    }
    if (trips.some((trip) => endOf(trip) + times * by_s > LAST_S))
      throw new Objection(t("edit.too_late"));
    editor.copy(by_s, times);
  };
  return (
    <TaskDialog
      title={t("edit.copy_title")}
      action={t("edit.copy")}
      line={planner.line}
      task={copy}
      onClose={planner.close}
    >
      <div class="pair">
        <TextField label={t("edit.interval")} value={interval} />
        <TextField label={t("edit.copies")} value={count} />
      </div>
    </TaskDialog>
  );
}

/** Cuts every selected trip to the part between two stations, whichever way it runs. */
export function ShortTurnDialog({ planner, editor }: DraftProps) {
  const trips = editor.selected.value;
  const calls = trips[0]?.calls ?? [];
  const stations = [...new Set(trips.flatMap((trip) => trip.calls.map((call) => call.station)))];
  const options = stations.map((id) => [id, placeText(planner.line, id)] as const);
  const from = useSignal(calls[0]?.station ?? "");
  const to = useSignal(calls[editor.call.value || calls.length - 1]?.station ?? "");
  const cut = () => {
    const edited = editor.selected.value.map((trip) => {
      const ends = [from, to].map((end) =>
        trip.calls.findIndex((call) => call.station === end.value),
      );
      const [first, last] = [Math.min(...ends), Math.max(...ends)];
      if (first < 0 || first === last)
        throw new Objection(t("edit.short_turn_invalid", { trip: trip.id }));
      return shortTurn(editor.layout.network, trip, first, last);
    });
    editor.add(edited);
  };
  return (
    <TaskDialog
      title={t("edit.short_turn")}
      action={t("edit.apply")}
      line={planner.line}
      task={cut}
      onClose={planner.close}
    >
      <div class="pair">
        <SelectField label={t("trip.from")} value={from} options={options} />
        <SelectField label={t("trip.to")} value={to} options={options} />
      </div>
      <p class="muted">{t("edit.short_turn_hint")}</p>
    </TaskDialog>
  );
}
