import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import { type DrillView, type SandboxView, said } from "../sandbox/scenario.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import { clockText } from "../shared/time.ts";
import { durationText } from "../shared/wording.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { setter } from "../ui/Fields.tsx";
import { addressOf, isHere } from "../ui/Views.tsx";
import { rolesText } from "./words.ts";
import "./drill-bar.css";

/** All that a trainee has been told so far. */
export function Briefing({ drill }: { drill: DrillView }) {
  return (
    <div class="briefing">
      <p>{said(drill.briefing)}</p>
      <ul aria-label={t("drill_bar.team")}>
        {drill.seats.map(([user, roles]) => (
          <li key={user}>
            <strong>{user}</strong> <span class="muted">{rolesText(roles)}</span>
          </li>
        ))}
      </ul>
      <ul aria-label={t("drill_bar.messages")}>
        {drill.messages.map((message, i) => (
          <li key={i}>
            <time class="muted">{clockText(message.t)}</time> {said(message.text)}
          </li>
        ))}
      </ul>
    </div>
  );
}

function stateText({ clock }: Frame, { phase }: DrillView, hurrying: boolean): string {
  if (phase !== "running") return term("drill_phase", phase);
  if (clock.paused) return t("clock.paused");
  return hurrying ? t("drill_bar.hurrying") : t("drill_phase.running");
}

interface Props {
  desk: Desk;
  frame: Frame;
  sandbox: SandboxView;
  drill: DrillView;
}

export function DrillBar({ desk, frame, sandbox, drill }: Props) {
  const { twin, me } = desk.feed;
  const reading = useSignal(false);
  const roles = drill.seats.find(([user]) => user === me.value?.name)?.[1];
  const instructs = me.value?.commands.includes("clock.pause");
  const part = roles ?? (instructs ? ["instructor"] : null);
  const page = addressOf(twin, "/training");
  const link = drill.phase === "ended" ? "debrief.title" : instructs && "training.console";
  const message = drill.messages.at(-1);
  return (
    <section class="sandbox-bar drill-bar" aria-label={t("drill_bar.title")}>
      <strong class="stamp">{t("drill_bar.stamp")}</strong>
      <h2>{said(drill.title)}</h2>
      <p>{part ? t("drill_bar.role", { roles: rolesText(part) }) : t("drill_bar.onlooker")}</p>
      <strong role="status">{stateText(frame, drill, sandbox.hurrying)}</strong>
      {drill.phase !== "ended" && (
        <p role="timer">
          {t("drill_bar.left", { time: durationText(Math.max(drill.ends_t - frame.t, 0)) })}
        </p>
      )}
      {drill.rewinds > 0 && <p role="status">{t("training.rewound", { count: drill.rewinds })}</p>}
      <span class="gap" />
      <button type="button" onClick={() => setter(reading)(true)}>
        {t("drill_bar.briefing")}
      </button>
      {link && !isHere(page) && <a href={page}>{t(link)}</a>}
      <a href={addressOf(sandbox.source, "/training")}>{t("drill_bar.leave")}</a>
      {drill.phase === "briefing" && !isHere(page) && <p class="told">{said(drill.briefing)}</p>}
      {message && (
        <p key={message.t} class="told news" role="alert">
          <time>{clockText(message.t)}</time> {said(message.text)}
        </p>
      )}
      {reading.value && (
        <Dialog title={said(drill.title)} wide onClose={() => setter(reading)(false)}>
          <Briefing drill={drill} />
        </Dialog>
      )}
    </section>
  );
}
