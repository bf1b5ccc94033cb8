import type { ComponentChildren } from "preact";
import { t } from "../i18n/index.ts";
import { placeOf } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import { alarmLinks } from "../ui/alarm-links.ts";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";

/** The jumps to an alarm's place and to its work order. The desk's other windows follow. */
export function Links({
  desk,
  line,
  alarm,
  number,
  children,
}: ScreenProps & {
  alarm: Pick<Alarm, "code" | "subject">;
  number: number;
  children?: ComponentChildren;
}) {
  const { feed } = desk;
  const hasBooks = !feed.replay.value && !feed.frame.peek()?.sandbox;
  const select = () => {
    desk.selection.value = placeOf(line, alarm) ?? desk.selection.value;
  };
  return (
    <td>
      {alarmLinks(desk.feed.twin, line, alarm).map(([view, address]) => (
        <a key={view} href={address} onClick={select}>
          {t(view)}
        </a>
      ))}
      {hasBooks && (
        <a href={addressOf(feed.twin, "/maintenance", { alarm: `${number}` })}>
          {t("upkeep.order")}
        </a>
      )}
      {children}
    </td>
  );
}
