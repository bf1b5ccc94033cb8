import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { send } from "../shared/api.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { TextField } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import { addressOf } from "../ui/Views.tsx";
import { checked, SeatFields } from "./SeatFields.tsx";
import { type Session, sessionPath } from "./session.ts";

/** A rewind is first offered for this long ago. */
const USUAL_REWIND_S = 30;

export interface DialogProps extends ScreenProps {
  session: Session;
  /** The moment of the action that it was opened for. */
  t?: number;
  onClose(): void;
}

export function RewindDialog({ desk, line, session, t: wanted_t, onClose }: DialogProps) {
  const now_t = desk.feed.frame.value?.t ?? 0;
  const { began_t = now_t, actions = [] } = session.report ?? {};
  const first_t = Math.max(wanted_t ?? now_t - USUAL_REWIND_S, began_t);
  const text = useSignal(clockText(first_t));
  const typed_t = text.value === clockText(wanted_t ?? 0) ? wanted_t : parseClock(text.value);
  const to_t =
    typed_t != null && typed_t >= Math.floor(began_t) && typed_t <= now_t ? typed_t : null;
  const [from, until] = [clockText(began_t), clockText(now_t)];
  const rewind = () => {
    if (to_t === null) throw new Objection(t("training.rewind_invalid", { from, until }));
    return desk.give({ kind: "clock.jump", t: to_t });
  };
  const count = actions.filter((action) => to_t !== null && action.t >= to_t).length;
  const name = t("training.rewind");
  return (
    <TaskDialog title={name} action={name} line={line} task={rewind} onClose={onClose}>
      <TextField label={t("training.rewind_to")} value={text} />
      <input
        type="range"
        aria-label={t("replay.timeline")}
        min={Math.floor(began_t)}
        max={Math.floor(now_t)}
        value={to_t ?? now_t}
        onInput={({ currentTarget }) => {
          text.value = clockText(currentTarget.valueAsNumber);
        }}
      />
      <p class="muted">{t("training.rewind_hint", { count })}</p>
    </TaskDialog>
  );
}

export function SeatsDialog({ line, session, onClose }: DialogProps) {
  const seats = useSignal(session.seats.map(({ user, roles }) => ({ user, roles })));
  // An action that any of several roles may take needs none in particular.
  const needed = session.report?.required.flatMap(({ roles }) => (roles.length > 1 ? [] : roles));
  return (
    <TaskDialog
      title={t("training.seats")}
      action={t("training.save")}
      line={line}
      wide
      task={() => send("PUT", `${sessionPath(session.id)}/seats`, checked(seats.value))}
      onClose={onClose}
    >
      <SeatFields seats={seats} needed={[...new Set(needed)]} />
    </TaskDialog>
  );
}

interface ClosingProps extends DialogProps {
  name: "end" | "call_off";
  task(): unknown;
}

function Closing({ name, line, task, onClose }: ClosingProps) {
  const title = t(`training.${name}`);
  return (
    <TaskDialog {...{ title, line, task, onClose }} action={title} look="danger">
      <p>{t(`training.${name}_hint`)}</p>
    </TaskDialog>
  );
}

export function EndDialog(props: DialogProps) {
  const end = () => send("POST", `${sessionPath(props.session.id)}/end`);
  return <Closing {...props} name="end" task={end} />;
}

export function CallOffDialog(props: DialogProps) {
  const { id, source } = props.session;
  const callOff = async () => {
    await send("DELETE", sessionPath(id));
    location.assign(addressOf(source, "/training"));
  };
  return <Closing {...props} name="call_off" task={callOff} />;
}
