import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { INK } from "../diagram/paint.ts";
import { t } from "../i18n/index.ts";
import { useLoaded } from "../shared/loading.ts";
import { dateText } from "../shared/wording.ts";
import { freeId } from "../timetable/trip.ts";
import { Select, setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import type { Calendar } from "./api.ts";
import { Cell } from "./Cell.tsx";
import {
  dayTypeOn,
  monthOf,
  removeDayType,
  renameDayType,
  setDate,
  toggleWeekday,
  WEEKDAYS,
  weekdayOf,
} from "./calendar.ts";
import { revisionText } from "./PublishDialogs.tsx";
import type { Planner } from "./planner.ts";
import "./calendar.css";

const TINTS = [INK.down, INK.up, INK.actual, INK.late, "#e58fb5", "#9ccc65"];

interface Props {
  planner: Planner;
  calendar: Calendar;
  onChange(calendar: Calendar): void;
}

function tint(index: number) {
  return { "--tint": index < 0 ? "transparent" : TINTS[index % TINTS.length] };
}

function weekdayText(weekday: number): string {
  return dateText(`2024-01-0${weekday}`, { weekday: "short" }); // 2024 began on a Monday
}

function DayTypes({ planner, calendar, onChange }: Props) {
  const editable = planner.mayPlan.value;
  const types = calendar.day_types;
  const names = new Set(types.map(({ name }) => name));
  const revisions = planner.revisions.value;
  const add = () => {
    const name = freeId(`${t("calendar.day_type")} 0`, names, 1);
    onChange({
      ...calendar,
      day_types: [...types, { name, revision: revisions[0]?.id ?? null, weekdays: [] }],
    });
  };
  return (
    <section class="panel listing">
      <header>
        <h2>{t("calendar.day_types")}</h2>
        {editable && (
          <button type="button" onClick={add}>
            {t("calendar.add")}
          </button>
        )}
      </header>
      <ul class="scroll day-types">
        {types.map((type, i) => (
          <li key={i} style={tint(i)}>
            <Cell
              label={t("draft.name")}
              text={type.name}
              editable={editable}
              onType={(name) =>
                !name || names.has(name)
                  ? t("calendar.name_taken")
                  : void onChange(renameDayType(calendar, type.name, name))
              }
            />
            {editable && (
              <button
                type="button"
                aria-label={t("edit.delete")}
                onClick={() => onChange(removeDayType(calendar, type.name))}
              >
                <Icon name="close" />
              </button>
            )}
            <Select
              label={t("calendar.revision")}
              disabled={!editable}
              options={[
                ["", t("calendar.standing")],
                ...revisions.map((one) => [String(one.id), revisionText(one)] as const),
              ]}
              value={String(type.revision ?? "")}
              onChoose={(id) =>
                onChange({
                  ...calendar,
                  day_types: types.with(i, { ...type, revision: Number(id) || null }),
                })
              }
            />
            <fieldset class="choices" disabled={!editable} aria-label={t("calendar.weekdays")}>
              {WEEKDAYS.map((day) => (
                <button
                  type="button"
                  key={day}
                  aria-pressed={type.weekdays.includes(day)}
                  onClick={() => onChange(toggleWeekday(calendar, type.name, day))}
                >
                  {weekdayText(day)}
                </button>
              ))}
            </fieldset>
          </li>
        ))}
      </ul>
      <p class="hint muted">{t("calendar.hint")}</p>
    </section>
  );
}

function Month({ planner, calendar, onChange, today }: Props & { today: string }) {
  const offset = useSignal(0);
  const dates = monthOf(today, offset.value);
  const day = (date: string, i: number) => {
    const index = dayTypeOn(calendar, date);
    const usual = calendar.day_types[dayTypeOn({ ...calendar, dates: [] }, date)]?.name ?? "–";
    const special = calendar.dates.find((one) => one.date === date)?.day_type;
    const revision = planner.revisions.value.find(
      ({ id }) => id === calendar.day_types[index]?.revision,
    );
    return (
      <li
        key={date}
        class={special ? "special" : ""}
        aria-current={date === today && "date"}
        style={{ ...tint(index), gridColumn: weekdayOf(date) }}
      >
        <strong>{i + 1}</strong>
        <Select
          label={date}
          disabled={!planner.mayPlan.value}
          options={[
            ["", usual],
            ...calendar.day_types.map(({ name }) => [name, `★ ${name}`] as const),
          ]}
          value={special ?? ""}
          onChoose={(name) => onChange(setDate(calendar, date, name))}
        />
        <span class="muted">{revision && revisionText(revision)}</span>
      </li>
    );
  };
  return (
    <section class="panel listing">
      <header>
        <h2>{dateText(dates[0] ?? today, { year: "numeric", month: "long" })}</h2>
        <div class="choices">
          <button type="button" aria-label={t("calendar.previous")} onClick={() => offset.value--}>
            ‹
          </button>
          <button type="button" onClick={() => setter(offset)(0)}>
            {t("calendar.today")}
          </button>
          <button type="button" aria-label={t("calendar.next")} onClick={() => offset.value++}>
            ›
          </button>
        </div>
      </header>
      <ul class="scroll month">
        {WEEKDAYS.map((weekday) => (
          <li key={weekday} class="weekday muted">
            {weekdayText(weekday)}
          </li>
        ))}
        {dates.map(day)}
      </ul>
    </section>
  );
}

export function CalendarTab({ planner }: { planner: Planner }) {
  const edited = planner.calendarEdits;
  const stored = useSignal<Calendar | null>(null);
  const today = useLoaded(planner.api.running, [])?.date;
  const settle = (request: () => Promise<Calendar>) => {
    const settled = edited.value;
    return planner.attempt(async () => {
      const answer = await request();
      stored.value = answer;
      // What was typed meanwhile stays, on top of the new version.
      edited.value =
        edited.value && edited.value !== settled
          ? { ...edited.value, version: answer.version }
          : null;
    });
  };
  useEffect(
    () => void planner.attempt(async () => setter(stored)(await planner.api.calendar())),
    [],
  );
  const calendar = edited.value ?? stored.value;
  if (!calendar || !today) return <p class="blank muted">{t("app.loading")}</p>;
  const props = { planner, calendar, onChange: setter(edited) };
  return (
    <div class="split">
      <Month {...props} today={today} />
      <div class="column">
        <DayTypes {...props} />
        {planner.mayPlan.value && (
          <div class="toolbar">
            <p class={`grow ${edited.value ? "caution" : "muted"}`}>
              {t(edited.value ? "save.unsaved" : "save.saved")}
            </p>
            <button
              type="button"
              disabled={!edited.value}
              onClick={() => settle(planner.api.calendar)}
            >
              {t("calendar.discard")}
            </button>
            <button
              type="button"
              class="primary"
              disabled={!edited.value}
              onClick={() => settle(() => planner.api.saveCalendar(calendar))}
            >
              {t("calendar.save")}
            </button>
          </div>
        )}
      </div>
    </div>
  );
}
