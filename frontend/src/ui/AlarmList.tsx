import { t } from "../i18n/index.ts";
import { type Subject, subjectOf } from "../shared/desk.ts";
import type { Alarm, Frame } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { alarmText } from "../shared/wording.ts";
import { Icon } from "./Icon.tsx";
import "./alarms.css";

interface Props {
  line: Line;
  frame: Frame;
  onSelect(subject: Subject): void;
}

function gravestThenNewest(a: Alarm, b: Alarm): number {
  return a.level - b.level || b.id - a.id;
}

export function AlarmList({ line, frame, onSelect }: Props) {
  return (
    <section class="panel alarms" aria-label={t("panel.alarms")}>
      <h2>
        {t("panel.alarms")}
        <span class="muted">{frame.alarms.length || t("alarms.none")}</span>
      </h2>
      <ul aria-live="polite" aria-relevant="additions">
        {frame.alarms.toSorted(gravestThenNewest).map((alarm) => {
          const { title, detail } = alarmText(line, alarm);
          const subject = subjectOf(line, alarm.subject);
          return (
            <li key={alarm.id}>
              <button
                type="button"
                class={`alarm level-${alarm.level}`}
                disabled={!subject}
                onClick={() => subject && onSelect(subject)}
              >
                <span class="level">
                  <Icon name={`level${alarm.level}`} /> {t(`level.${alarm.level}`)}
                </span>
                <strong>{title}</strong>
                <time class="muted">{clockText(alarm.t)}</time>
                <span class="detail">{detail}</span>
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
