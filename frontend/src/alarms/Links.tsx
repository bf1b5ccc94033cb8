import type { ComponentChildren } from "preact";
import { t } from "../i18n/index.ts";
import { placeOf } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import { alarmLinks } from "../ui/alarm-links.ts";
import type { ScreenProps } from "../ui/Screen.tsx";

/** The jumps to an alarm's place. The desk's other windows follow. */
export function Links({
  desk,
  line,
  alarm,
  children,
}: ScreenProps & { alarm: Pick<Alarm, "code" | "subject">; children?: ComponentChildren }) {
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
      {children}
    </td>
  );
}
