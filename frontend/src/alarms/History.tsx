import { useComputed } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { PastAlarm, Step } from "../shared/alarms.ts";
import { alarmText, twinTimeText, withStationIds } from "../shared/wording.ts";
import { alarmLinks } from "../ui/alarm-links.ts";
import { Level } from "../ui/Level.tsx";
import { RecordTable } from "../ui/RecordTable.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import type { Filter } from "./filter.ts";
import { Links } from "./Links.tsx";

const HEADINGS = [
  "number",
  "level",
  "raised",
  "alarm",
  "acknowledged",
  "shelved",
  "ended",
  "place",
] as const;

export function History({ desk, line, filter }: ScreenProps & { filter: Filter }) {
  const today = useComputed(() => desk.feed.frame.value?.day).value;
  const run = useComputed(() => desk.feed.frame.value?.run).value;
  /** In the view that shows the alarm's subject best. */
  const replayOf = (alarm: PastAlarm) => {
    const address = new URL(alarmLinks(desk.feed.twin, line, alarm)[0][1], location.href);
    const shown = desk.feed.replay.value?.recording.peek();
    const same = shown && (shown.day === alarm.day || !shown.run);
    address.searchParams.set("replay", same ? `${shown.id}` : `${run}.${alarm.day}`);
    address.searchParams.set("at", `${alarm.t}`);
    address.searchParams.set("alarm", `${alarm.alarm}`);
    return address.pathname + address.search;
  };
  const step = (step: Step | null, otherwise = "–") => (
    <td>
      {step ? twinTimeText(step, today) : otherwise} <span class="muted">{step?.by}</span>
    </td>
  );
  const cells = (alarm: PastAlarm) => {
    const { title, detail } = alarmText(line, alarm);
    return (
      <>
        <td class="muted">{alarm.alarm}</td>
        <td>
          <Level level={alarm.level} />
        </td>
        <td>{twinTimeText(alarm, today)}</td>
        <td class="prose">
          {title} <span class="muted">· {detail}</span>
          {alarm.root && (
            <span class="muted"> · {t("alarms.caused_by", { root: alarm.root })}</span>
          )}
        </td>
        {step(alarm.acknowledged)}
        {step(alarm.shelved)}
        {step(alarm.cleared, t("alarms.lasting"))}
        <Links desk={desk} line={line} alarm={alarm} number={alarm.alarm}>
          <a href={replayOf(alarm)}>{t("replay.title")}</a>
        </Links>
      </>
    );
  };
  return (
    <RecordTable
      label={t("alarms.tab_history")}
      list="alarms"
      query={{
        level: filter.level,
        code: filter.code,
        subject: withStationIds(line, filter.words),
      }}
      headings={HEADINGS.map((name) => `alarms.${name}` as const)}
      cells={cells}
    />
  );
}
