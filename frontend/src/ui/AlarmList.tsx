import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { type AlarmGroup, groupAlarms } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { alarmText } from "../shared/wording.ts";
import { setter } from "./Fields.tsx";
import { Icon } from "./Icon.tsx";
import "./alarms.css";

interface Props {
  line: Line;
  /** What a click on an alarm does, if anything. */
  follow(alarm: Alarm): (() => void) | null;
}

function Entry({ line, follow, alarm }: Props & { alarm: Alarm }) {
  const { title, detail } = alarmText(line, alarm);
  const go = follow(alarm);
  return (
    <button
      type="button"
      class={`alarm level-${alarm.level}`}
      disabled={!go}
      onClick={() => go?.()}
    >
      <span class="level">
        <Icon name={`level${alarm.level}`} /> {t(`level.${alarm.level}`)}
      </span>
      <strong>{title}</strong>
      <time class="muted">{clockText(alarm.t)}</time>
      <span class="detail">{detail}</span>
    </button>
  );
}

function Group({ group, ...props }: Props & { group: AlarmGroup }) {
  const open = useSignal(false);
  const { root, consequences, level } = group;
  return (
    <li>
      <Entry {...props} alarm={root} />
      {consequences.length > 0 && (
        <button
          type="button"
          class={`fold level-${level}`}
          aria-expanded={open.value}
          onClick={() => setter(open)(!open.value)}
        >
          {t("alarms.consequences", { count: consequences.length })}
          {level < root.level && (
            <span class="level">
              <Icon name={`level${level}`} />{" "}
              {t("alarms.graver", {
                level: t(`level.${level}`),
                count: consequences.filter((alarm) => alarm.level === level).length,
              })}
            </span>
          )}
        </button>
      )}
      {open.value && (
        <ul class="consequences">
          {consequences.map((alarm) => (
            <li key={alarm.id}>
              <Entry {...props} alarm={alarm} />
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

export function AlarmList({ alarms, ...props }: Props & { alarms: Alarm[] }) {
  return (
    <section class="panel alarms" aria-label={t("panel.alarms")}>
      <h2>
        {t("panel.alarms")}
        <span class="muted">{alarms.length || t("alarms.none")}</span>
      </h2>
      <ul aria-live="polite" aria-relevant="additions">
        {groupAlarms(alarms).map((group) => (
          <Group key={group.root.id} {...props} group={group} />
        ))}
      </ul>
    </section>
  );
}
