import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { DAY_S } from "../timetable/trip.ts";
import { setter, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { Cause, Foresight } from "./foresight.ts";
import { causeText } from "./words.ts";

const FURTHEST_S = 3 * 3600;

interface Props {
  foresight: Foresight;
  line: Line;
}

function EndDialog({ foresight, line, cause, onClose }: Props & { cause: Cause; onClose(): void }) {
  const typed = useSignal(clockText(cause.ends_t));
  const state = () => {
    if (!typed.value.trim()) return foresight.stateEnd(cause, null);
    const [now_s, given_s] = [foresight.desk.feed.frame.value?.t ?? 0, parseClock(typed.value)];
    const ends_t = [0, DAY_S]
      .map((shift_s) => (given_s ?? Number.NaN) + shift_s)
      .find((time_s) => time_s > now_s && time_s <= now_s + FURTHEST_S);
    if (ends_t === undefined) throw new Objection(t("forecast.bad_end", { now: clockText(now_s) }));
    return foresight.stateEnd(cause, ends_t);
  };
  return (
    <TaskDialog
      title={causeText(line, cause)}
      action={t("forecast.assume")}
      line={line}
      task={state}
      onClose={onClose}
    >
      <TextField label={t("forecast.expected_end")} value={typed} />
      <p class="muted">{t("forecast.end_hint")}</p>
    </TaskDialog>
  );
}

/** What the forecast assumes, for the dispatcher to correct. */
export function Causes({ foresight, line }: Props) {
  const editing = useSignal<Cause | null>(null);
  const causes = foresight.forecast.value?.causes ?? [];
  return (
    <>
      <ul class="rows causes">
        {causes.map((cause) => (
          <li key={cause.key}>
            <div>
              <strong>{causeText(line, cause)}</strong>
              <span class="muted">
                {t(cause.stated ? "forecast.stated" : "forecast.assumed", {
                  time: clockText(cause.ends_t),
                })}
              </span>
            </div>
            {foresight.mayAsk.value && (
              <button type="button" onClick={() => setter(editing)(cause)}>
                {t("forecast.change")}
              </button>
            )}
          </li>
        ))}
      </ul>
      {editing.value && (
        <EndDialog
          {...{ foresight, line }}
          cause={editing.value}
          onClose={() => setter(editing)(null)}
        />
      )}
    </>
  );
}
