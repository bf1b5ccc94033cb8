import { useComputed, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { t, term } from "../i18n/index.ts";
import { type AlarmGroup, placeOf } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import { isSubject } from "../shared/selection.ts";
import { alarmText, twinTimeText } from "../shared/wording.ts";
import { AlarmActions } from "../ui/AlarmActions.tsx";
import { setter } from "../ui/Fields.tsx";
import { Fold } from "../ui/Fold.tsx";
import { Level } from "../ui/Level.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import { Links } from "./Links.tsx";

const HEADINGS = ["level", "raised", "alarm", "advice", "place", "state"] as const;

interface RowProps extends ScreenProps {
  alarm: Alarm;
  /** Only a group's first row has them. */
  consequences?: Alarm[];
  children?: ComponentChildren;
}

function Row({ desk, line, alarm, consequences, children }: RowProps) {
  const today = useComputed(() => desk.feed.frame.value?.day).value;
  const { title, detail } = alarmText(line, alarm);
  const { level, day, acknowledged, shelved_until_t: until } = alarm;
  const place = placeOf(line, alarm);
  return (
    <tr
      class={`level-${level}${acknowledged ? "" : " fresh"}${consequences ? "" : " consequence"}`}
    >
      <td>
        <Level level={level} />
      </td>
      <td>{twinTimeText(alarm, today)}</td>
      <td class="prose what">
        {place ? (
          <button
            type="button"
            class="pick"
            title={t("alarms.pick")}
            aria-pressed={isSubject(desk.selection.value, place.kind, place.id)}
            onClick={() => setter(desk.selection)(place)}
          >
            {title}
          </button>
        ) : (
          <span class="pick">{title}</span>
        )}
        <p class="muted">{detail}</p>
        {children}
      </td>
      <td class="prose">{term("advice", alarm.code)}</td>
      <Links desk={desk} line={line} alarm={alarm} number={alarm.id} />
      <td>
        <AlarmActions line={line} alarm={alarm} consequences={consequences} />
        {!desk.may("alarm.acknowledge") &&
          t(acknowledged ? "alarms.acknowledged" : "alarms.unacknowledged")}
        {until && (
          <p class="muted">{t("alarms.until", { time: twinTimeText({ day, t: until }, today) })}</p>
        )}
      </td>
    </tr>
  );
}

function Group({ group, ...props }: ScreenProps & { group: AlarmGroup }) {
  const open = useSignal(false);
  return (
    <tbody>
      <Row {...props} alarm={group.root} consequences={group.consequences}>
        <Fold group={group} open={open} />
      </Row>
      {open.value &&
        group.consequences.map((alarm) => <Row key={alarm.id} {...props} alarm={alarm} />)}
    </tbody>
  );
}

export function ActiveTable({
  groups,
  empty,
  ...props
}: ScreenProps & { groups: AlarmGroup[]; empty: string }) {
  return (
    <section class="panel listing">
      <div class="scroll">
        <table class="records active-alarms" aria-label={t("panel.alarms")}>
          <Headings names={HEADINGS.map((name) => t(`alarms.${name}`))} />
          {groups.map((group) => (
            <Group key={group.cause} {...props} group={group} />
          ))}
        </table>
        {groups.length === 0 && <p class="blank muted">{empty}</p>}
      </div>
    </section>
  );
}
