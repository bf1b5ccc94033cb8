import { signal, useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { parseClock, parseInterval } from "../shared/time.ts";
import { stationOptions } from "../timetable/AddTripDialog.tsx";
import { generateTrips, type Service } from "../timetable/service.ts";
import { DAY_S, freeId } from "../timetable/trip.ts";
import { CheckField, SelectField, setter, TextField } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { DraftProps } from "./planner.ts";

function period(from: string, until: string, headway: string) {
  return { from: signal(from), until: signal(until), headway: signal(headway) };
}

type Period = ReturnType<typeof period>;

/** In order of the form. A time before the one above it lies after midnight. */
function read(periods: Period[]): Service["periods"] {
  let latest_s = 0;
  return periods.map(({ from, until, headway }, i) => {
    const [from_s, until_s] = [from, until].map((text) => {
      const time_s = parseClock(text.value);
      if (time_s === null) return null;
      latest_s = time_s + (latest_s - time_s > DAY_S / 2 ? DAY_S : 0);
      return latest_s;
    });
    const headway_s = parseInterval(headway.value);
    if (from_s == null || until_s == null || until_s <= from_s || !headway_s) {
      throw new Objection(t("service.period_invalid", { number: i + 1 }));
    }
    return { from_s, until_s, headway_s };
  });
}

export function ServiceDialog({ planner, editor }: DraftProps) {
  const stations = stationOptions(planner.line);
  const mainLine = editor.layout.rows.filter((row) => row.band === 0);
  const from = useSignal(mainLine[0]?.station ?? "");
  const to = useSignal(mainLine.at(-1)?.station ?? "");
  const prefix = useSignal("S");
  const bothWays = useSignal(true);
  const replace = useSignal(false);
  const periods = useSignal([period("06:00", "07:00", "10"), period("07:00", "09:00", "5")]);

  const generate = async () => {
    if (from.value === to.value) throw new Objection(t("trip.no_way"));
    const trips = await generateTrips(planner.line, {
      between: [from.value, to.value],
      both_ways: bothWays.value,
      prefix: prefix.value.trim(),
      periods: read(periods.value),
    });
    const present = [...editor.history.trips.value.keys()];
    const taken = new Set(replace.value ? [] : present);
    const numbered = trips.map((trip) => {
      const id = taken.has(trip.id) ? freeId(trip.id, taken) : trip.id;
      taken.add(id);
      return { ...trip, id };
    });
    editor.add(numbered, replace.value ? present : []);
    editor.select([]);
  };
  const addPeriod = () => {
    periods.value = [...periods.value, period(periods.value.at(-1)?.until.value ?? "", "", "10")];
  };
  return (
    <TaskDialog
      title={t("service.title")}
      action={t("service.generate")}
      line={planner.line}
      wide
      task={generate}
      onClose={planner.close}
    >
      <div class="fields">
        <SelectField label={t("trip.from")} value={from} options={stations} />
        <SelectField label={t("trip.to")} value={to} options={stations} />
        <TextField label={t("service.prefix")} value={prefix} maxLength={12} />
      </div>
      {periods.value.map((one, i) => (
        <div class="fields" key={i}>
          <TextField label={t("service.from")} value={one.from} />
          <TextField label={t("service.until")} value={one.until} />
          <TextField label={t("service.headway")} value={one.headway} />
          <button
            type="button"
            aria-label={t("service.remove_period")}
            disabled={periods.value.length === 1}
            onClick={() => setter(periods)(periods.value.toSpliced(i, 1))}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
      <div class="toolbar">
        <button type="button" onClick={addPeriod}>
          {t("service.add_period")}
        </button>
        <CheckField label={t("service.both_ways")} value={bothWays} />
        <CheckField label={t("service.replace")} value={replace} />
      </div>
    </TaskDialog>
  );
}
