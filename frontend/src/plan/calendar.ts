/** Changes to a line's calendar. Each keeps it valid: a weekday or a date has one day type. */

import type { Calendar } from "./api.ts";

export const WEEKDAYS = [1, 2, 3, 4, 5, 6, 7];

export function weekdayOf(date: string): number {
  return new Date(date).getUTCDay() || 7;
}

/** The index of the day type in force on a date, or -1. */
export function dayTypeOn({ day_types, dates }: Calendar, date: string): number {
  const name = dates.find((special) => special.date === date)?.day_type;
  return day_types.findIndex((type) =>
    name === undefined ? type.weekdays.includes(weekdayOf(date)) : type.name === name,
  );
}

export function toggleWeekday(calendar: Calendar, name: string, weekday: number): Calendar {
  const day_types = calendar.day_types.map((type) => {
    const others = type.weekdays.filter((day) => day !== weekday);
    const gains = type.name === name && !type.weekdays.includes(weekday);
    return { ...type, weekdays: gains ? [...others, weekday].sort() : others };
  });
  return { ...calendar, day_types };
}

export function renameDayType(calendar: Calendar, from: string, name: string): Calendar {
  return {
    ...calendar,
    day_types: calendar.day_types.map((type) => (type.name === from ? { ...type, name } : type)),
    dates: calendar.dates.map((one) => (one.day_type === from ? { ...one, day_type: name } : one)),
  };
}

export function removeDayType(calendar: Calendar, name: string): Calendar {
  return {
    ...calendar,
    day_types: calendar.day_types.filter((type) => type.name !== name),
    dates: calendar.dates.filter((one) => one.day_type !== name),
  };
}

/** With no day type, the date follows its weekday again. */
export function setDate(calendar: Calendar, date: string, day_type: string): Calendar {
  const others = calendar.dates.filter((one) => one.date !== date);
  return { ...calendar, dates: day_type ? [...others, { date, day_type }] : others };
}

/** The dates of the month that lies `offset` months after that of `date`. */
export function monthOf(date: string, offset: number): string[] {
  const [year = 0, month = 0] = date.split("-").map(Number);
  const length = new Date(Date.UTC(year, month + offset, 0)).getUTCDate();
  return Array.from({ length }, (_, i) =>
    new Date(Date.UTC(year, month - 1 + offset, i + 1)).toISOString().slice(0, 10),
  );
}
