/** The instructor's desk in a drill under way. The speed is set in the top bar. */

import { useSignal } from "@preact/signals";
import { InForce } from "../dispatch/commands/InForce.tsx";
import { t } from "../i18n/index.ts";
import { changeSandbox } from "../sandbox/api.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import { subjectText } from "../shared/selection.ts";
import { CheckField, setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { ActionTable } from "./ActionTable.tsx";
import { CallOffDialog, EndDialog, RewindDialog, SeatsDialog } from "./ConsoleDialogs.tsx";
import { Briefing } from "./DrillBar.tsx";
import { InjectDialog, RadioDialog } from "./InjectDialog.tsx";
import { Panel } from "./Panel.tsx";
import { Outcome, Requirements, Rewinds, TeamScore } from "./Score.tsx";
import type { Action, Session } from "./session.ts";
import { rolesText } from "./words.ts";
import "../dispatch/dispatch.css";

const DIALOGS = {
  inject: InjectDialog,
  inject_radio: RadioDialog,
  rewind: RewindDialog,
  end: EndDialog,
  call_off: CallOffDialog,
  seats: SeatsDialog,
};

/** `t` is the moment that a rewind is first offered for. */
interface Asking {
  name: keyof typeof DIALOGS;
  t?: number;
}

interface Props extends ScreenProps {
  session: Session;
}

function Controls({ desk, onAsk }: ScreenProps & { onAsk(asking: Asking): void }) {
  const { twin, frame, live } = desk.feed;
  const { clock, sandbox } = frame.value ?? {};
  const running = sandbox?.drill?.phase === "running";
  const toggle = clock?.paused ? "clock.resume" : "clock.pause";
  const skipWaits = {
    get value() {
      return sandbox?.skip_waits ?? false;
    },
    set value(skip_waits) {
      changeSandbox(twin, { skip_waits }).catch((error) => desk.report(error));
    },
  };
  const asker = (name: Asking["name"], enabled = running) => (
    <button type="button" disabled={!enabled} onClick={() => onAsk({ name })}>
      {t(`training.${name}`)}…
    </button>
  );
  return (
    <div class="toolbar" role="toolbar" aria-label={t("training.console")}>
      <button
        type="button"
        class="primary"
        disabled={!live.value}
        onClick={() => desk.send({ kind: toggle })}
      >
        <Icon name={clock?.paused ? "play" : "pause"} /> {t(running ? toggle : "training.start")}
      </button>
      {asker("rewind")}
      {asker("inject")}
      {asker("inject_radio")}
      <a href={addressOf(twin, "/assets")}>{t("training.inject_asset")}</a>
      <CheckField label={t("sandbox.skip_waits")} value={skipWaits} />
      <span class="grow" />
      {asker("end")}
      {asker("call_off", true)}
    </div>
  );
}

function Trainees({ session, onChange }: { session: Session; onChange(): void }) {
  const change = (
    <button type="button" onClick={onChange}>
      {t("training.seats")}…
    </button>
  );
  return (
    <Panel title={t("training.trainees")} tools={change} padded>
      <ul class="rows">
        {session.seats.map(({ user, roles, present }) => {
          const tally = session.report?.trainees[user];
          return (
            <li key={user}>
              <div class="grow">
                <strong>{user}</strong>{" "}
                <span class={present ? "tone-good" : "caution"}>
                  {present ? "●" : "○"} {t(present ? "training.present" : "training.away")}
                </span>
                <p class="muted">{rolesText(roles)}</p>
              </div>
              <p>{tally?.available || tally?.penalty ? <Outcome tally={tally} /> : "–"}</p>
            </li>
          );
        })}
      </ul>
    </Panel>
  );
}

/** Apart from the rest, which is then not drawn again for each frame. */
function Situation({ desk, line }: ScreenProps) {
  const { twin } = desk.feed;
  const [frame, interlocking] = [desk.feed.frame.value, useInterlocking(twin, line)];
  const drill = frame?.sandbox?.drill;
  if (!frame || !drill || !interlocking) return null;
  return (
    <>
      <InForce
        desk={desk}
        situation={{ line, interlocking, frame }}
        onShow={(subject) =>
          location.assign(addressOf(twin, "/diagram", { select: subjectText(subject) }))
        }
      />
      <Panel title={t("training.told")} padded>
        <Briefing drill={drill} />
      </Panel>
    </>
  );
}

export function Console({ desk, line, session, lagging }: Props & { lagging: boolean }) {
  const asking = useSignal<Asking | null>(null);
  const [ask, { report }] = [setter(asking), session];
  const Asked = asking.value && DIALOGS[asking.value.name];
  const rewind = (action: Action) => (
    <button
      type="button"
      aria-label={t("training.rewind_before")}
      title={t("training.rewind_before")}
      onClick={() => ask({ name: "rewind", t: action.t })}
    >
      <Icon name="undo" />
    </button>
  );
  return (
    <>
      <Controls desk={desk} line={line} onAsk={ask} />
      {lagging && <p class="caution">{t("records.failed")}</p>}
      <div class="columns">
        <div>
          <Panel title={t("training.actions")} tools={report && <TeamScore report={report} />}>
            {report?.actions.length ? (
              <ActionTable
                label={t("debrief.actions")}
                line={line}
                actions={report.actions.toReversed()}
                tool={rewind}
              />
            ) : (
              <p class="blank muted">{t("training.no_actions")}</p>
            )}
          </Panel>
          <Rewinds line={line} session={session} />
          <Situation desk={desk} line={line} />
        </div>
        <div>
          <Trainees session={session} onChange={() => ask({ name: "seats" })} />
          {report && <Requirements report={report} />}
        </div>
      </div>
      {Asked && (
        <Asked {...{ desk, line, session }} t={asking.value?.t} onClose={() => ask(null)} />
      )}
    </>
  );
}
