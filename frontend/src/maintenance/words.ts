/** Orders, log entries and figures in the reader's language. */

import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { alarmText, joined, nameOf, numberText } from "../shared/wording.ts";
import { Objection } from "../ui/TaskDialog.tsx";
import type { Entry, Order } from "./api.ts";

/** A moment of the twin's calendar, which is in no time zone. */
export function twinMoment(iso: string): string {
  return iso.replace("T", " ");
}

export function orderTitle(line: Line, order: Order): string {
  return nameOf(order.title) || (order.alarm ? alarmText(line, order.alarm).title : "");
}

export function intervalText(days?: number | null, cycles?: number | null): string {
  const parts = [
    days && t("upkeep.days", { days }),
    cycles && t("upkeep.cycles", { cycles: numberText(cycles) }),
  ];
  return joined(parts, t("upkeep.or")) ?? "";
}

/** What an entry says, apart from the user's own text. */
export function entryText({ step, details }: Entry): string {
  const { code, cause, orders, spares = {}, change = 0, name = "", name_zh = "" } = details;
  const what = term("order_step", step, {
    user: details.to ?? details.of ?? "",
    train: details.train ?? "",
    spare: details.spare ?? "",
    change: `${change < 0 ? "−" : "+"}${Math.abs(change)}`,
    stock: details.stock ?? 0,
    plan: nameOf({ name, name_zh }),
  });
  return (
    joined([
      what,
      code && term("alarm", code),
      cause,
      ...Object.entries(spares).map(([spare, count]) => `${spare} × ${count}`),
      intervalText(details.days, details.cycles),
      details.active === false && t("upkeep.plan_off"),
      orders && t("upkeep.order_count", { count: orders.length }),
    ]) ?? ""
  );
}

export function hoursText(hours: number): string {
  if (hours < 1) return t("unit.min", { min: numberText(hours * 60, hours < 1 / 6 ? 1 : 0) });
  return t("upkeep.hours", { hours: numberText(hours, hours < 100 ? 1 : 0) });
}

/** Rounded down, so that what misses a limit never reads as the limit. */
export function shareText(share: number): string {
  return `${numberText(Math.floor(share * 1e6 + 1e-6) / 1e4, 4).replace(/\.?0+$/, "")}%`;
}

/** A field's number, or null if it is empty. */
export function numberIn(label: string, text: string, whole = true): number | null {
  const plain = text.normalize("NFKC").replace("−", "-").trim();
  if (!plain) return null;
  if ((whole ? /^[+-]?\d+$/ : /^\d+(\.\d+)?$/).test(plain)) return Number(plain);
  throw new Objection(t(whole ? "upkeep.not_whole" : "upkeep.not_number", { field: label }));
}
