import type { Key } from "../i18n/index.ts";
import { isOfAsset, OPERATION_TABS, placeOf } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { subjectText } from "../shared/selection.ts";
import { addressOf } from "./Views.tsx";

export type Link = [view: Key, address: string];

/** The views that show an alarm's subject, the most telling first. */
export function alarmLinks(
  twin: string,
  line: Line,
  alarm: Pick<Alarm, "code" | "subject">,
): [Link, ...Link[]] {
  const place = placeOf(line, alarm);
  if (alarm.code === "no_train") return [["view.graph", addressOf(twin, "/graph")]];
  if (alarm.code === "disk_full") return [["view.status", "/status"]];
  if (isOfAsset(alarm)) {
    return [["view.assets", addressOf(twin, "/assets", { asset: alarm.subject })]];
  }
  if (!place && ["feed_lost", "train_unplanned"].includes(alarm.code)) {
    return [["view.diagram", addressOf(twin, "/diagram")]];
  }
  const tab = OPERATION_TABS[alarm.code];
  const operation: Link | null = tab
    ? ["view.operation", addressOf(twin, "/operation", { tab })]
    : null;
  if (operation && !place) return [operation];
  if (!place || place.kind === "site") {
    return [["view.network", addressOf(twin, "/network", { show: alarm.subject })]];
  }
  const query = { select: subjectText(place) };
  const diagram: Link = ["view.diagram", addressOf(twin, "/diagram", query)];
  if (operation) return [operation, diagram];
  return place.kind === "train"
    ? [diagram, ["view.cab", addressOf(twin, "/cab", query)]]
    : [diagram];
}
