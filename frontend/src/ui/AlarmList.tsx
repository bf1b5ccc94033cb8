import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { type AlarmGroup, groupAlarms, splitShelved } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { alarmText } from "../shared/wording.ts";
import { AlarmActions } from "./AlarmActions.tsx";
import { alarmLinks } from "./alarm-links.ts";
import { useDesk } from "./desk-context.ts";
import { Fold } from "./Fold.tsx";
import { Level } from "./Level.tsx";
import { addressOf } from "./Views.tsx";
import "./alarms.css";

interface Props {
  line: Line;
  /** What a click on an alarm does in this view. Otherwise it opens the view that shows it. */
  follow?(alarm: Alarm): (() => void) | null;
}

function Entry({
  line,
  follow,
  alarm,
  consequences,
}: Props & { alarm: Alarm; consequences?: Alarm[] }) {
  const { twin } = useDesk().feed;
  const { title, detail } = alarmText(line, alarm);
  const advice = term("advice", alarm.code);
  const go = follow?.(alarm) ?? (() => location.assign(alarmLinks(twin, line, alarm)[0][1]));
  return (
    <div class={`alarm-entry level-${alarm.level}${alarm.acknowledged ? "" : " fresh"}`}>
      <button type="button" class="alarm" title={advice} onClick={go}>
        <Level level={alarm.level} />
        <strong>{title}</strong>
        <time class="muted">{clockText(alarm.t)}</time>
        <span class="detail">{detail}</span>
      </button>
      <AlarmActions line={line} alarm={alarm} consequences={consequences} compact />
      {consequences && !alarm.acknowledged && <p class="advice">{advice}</p>}
    </div>
  );
}

function Group({ group, ...props }: Props & { group: AlarmGroup }) {
  const open = useSignal(false);
  return (
    <li>
      <Entry {...props} alarm={group.root} consequences={group.consequences} />
      <Fold group={group} open={open} />
      {open.value && (
        <ul class="consequences">
          {group.consequences.map((alarm) => (
            <li key={alarm.id}>
              <Entry {...props} alarm={alarm} />
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

/** The active alarms, as a side panel. */
export function AlarmList({ alarms, ...props }: Props & { alarms: Alarm[] }) {
  const { twin } = useDesk().feed;
  const { shown, shelved } = splitShelved(alarms);
  return (
    <section class="panel alarms" aria-label={t("panel.alarms")}>
      <h2>
        {t("panel.alarms")}
        {shelved.length > 0 && (
          <a href={addressOf(twin, "/alarms", { tab: "shelved" })}>
            {t("alarms.tab_shelved", { count: shelved.length })}
          </a>
        )}
        <span class="muted">{shown.length || t("alarms.none")}</span>
      </h2>
      <ul aria-live="polite" aria-relevant="additions">
        {groupAlarms(shown).map((group) => (
          <Group key={group.cause} {...props} group={group} />
        ))}
      </ul>
    </section>
  );
}
