import { useSignal } from "@preact/signals";
import { type Key, t } from "../i18n/index.ts";
import { toAcknowledge } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { alarmText } from "../shared/wording.ts";
import { useDesk } from "./desk-context.ts";
import { SelectField, setter } from "./Fields.tsx";
import { Icon } from "./Icon.tsx";
import { TaskDialog } from "./TaskDialog.tsx";

const SHELF_MINUTES = [10, 30, 60, 120, 480];

interface Props {
  line: Line;
  alarm: Alarm;
}

function ShelveDialog({ line, alarm, onClose }: Props & { onClose(): void }) {
  const desk = useDesk();
  const minutes = useSignal("30");
  const { title, detail } = alarmText(line, alarm);
  return (
    <TaskDialog
      title={t("alarms.shelve_title", { title })}
      action={t("alarms.shelve")}
      line={line}
      task={() => desk.give({ kind: "alarm.shelve", alarm: alarm.id, minutes: +minutes.value })}
      onClose={onClose}
    >
      <p>{detail}</p>
      <SelectField
        label={t("alarms.shelve_for")}
        value={minutes}
        options={SHELF_MINUTES.map((min) => [String(min), t("unit.min", { min })])}
      />
      <p class="muted">{t("alarms.shelve_hint")}</p>
    </TaskDialog>
  );
}

interface ActionProps extends Props {
  /** They are acknowledged with it. */
  consequences?: Alarm[];
  /** Shows icons in place of words. */
  compact?: boolean;
}

/** What this role may do about an alarm. */
export function AlarmActions({ line, alarm, consequences = [], compact }: ActionProps) {
  const desk = useDesk();
  const shelving = useSignal(false);
  const fresh = toAcknowledge([alarm, ...consequences]);
  const acknowledge = async () => {
    for (const id of fresh) await desk.send({ kind: "alarm.acknowledge", alarm: id });
  };
  const button = (name: Key, icon: "check" | "shelve" | "undo", act: () => void, done = false) => (
    // Not `disabled` when done, which would drop the keyboard's focus.
    <button
      type="button"
      aria-label={t(name)}
      title={t(name)}
      aria-disabled={done}
      disabled={!desk.feed.live.value}
      onClick={act}
    >
      {compact ? <Icon name={icon} /> : t(name)}
    </button>
  );
  const unshelve = () => desk.send({ kind: "alarm.unshelve", alarm: alarm.id });
  const done = fresh.length === 0;
  return (
    <div class="alarm-actions">
      {desk.may("alarm.acknowledge") &&
        button(done ? "alarms.acknowledged" : "alarms.acknowledge", "check", acknowledge, done)}
      {alarm.shelved_until_t
        ? desk.may("alarm.unshelve") && button("alarms.unshelve", "undo", unshelve)
        : alarm.level > 1 &&
          desk.may("alarm.shelve") &&
          button("alarms.shelve", "shelve", () => setter(shelving)(true))}
      {shelving.value && (
        <ShelveDialog line={line} alarm={alarm} onClose={() => setter(shelving)(false)} />
      )}
    </div>
  );
}
