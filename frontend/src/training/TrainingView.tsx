import { useComputed } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { said } from "../sandbox/scenario.ts";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Console } from "./Console.tsx";
import { Debrief } from "./Debrief.tsx";
import { Briefing } from "./DrillBar.tsx";
import { Lobby } from "./Lobby.tsx";
import { Panel } from "./Panel.tsx";
import { readSession, type Session } from "./session.ts";
import "./training.css";

const POLL_MS = 1000;
const DESKS = ["diagram", "operation", "cab", "alarms"] as const;

function TraineeStart({ desk }: ScreenProps) {
  const drill = desk.feed.frame.value?.sandbox?.drill;
  if (!drill) return null;
  return (
    <Panel title={said(drill.title)} padded>
      <Briefing drill={drill} />
      <p class="muted">{t("training.trainee_hint")}</p>
      <div class="toolbar">
        {DESKS.map((view) => (
          <a key={view} class="action" href={addressOf(desk.feed.twin, `/${view}`)}>
            {t(`view.${view}`)}
          </a>
        ))}
      </div>
    </Panel>
  );
}

/** A drill under way is shown on its own twin's page, which this leads to once there is one. */
function Elsewhere({ session: { title, phase, twin, source, problems } }: { session: Session }) {
  const open = twin && (phase === "briefing" || phase === "running");
  useEffect(() => {
    if (open) location.replace(addressOf(twin, "/training"));
  }, [open]);
  return (
    <Panel title={said(title)} padded>
      <p role="status">{term("drill_phase", phase)}</p>
      {problems.length > 0 && <ProblemTable problems={problems} />}
      <a href={addressOf(source, "/training")}>{t("training.all")}</a>
    </Panel>
  );
}

function SessionView({ id, ...screen }: ScreenProps & { id: string }) {
  const { twin } = screen.desk.feed;
  const { value: session, lagging } = usePolled(() => readSession(id), POLL_MS, id);
  if (!session) return <p class="blank muted">{t(lagging ? "records.failed" : "app.loading")}</p>;
  if (session === "missing") return <p class="blank muted">{t("training.no_session")}</p>;
  const { phase, report } = session;
  if (phase === "ended" && report) return <Debrief {...screen} session={session} report={report} />;
  if (session.twin !== twin || phase === "failed") return <Elsewhere session={session} />;
  if (!session.instructs) return <TraineeStart {...screen} />;
  return <Console {...screen} session={session} lagging={lagging} />;
}

/** On a drill's twin it shows that drill; elsewhere the one that the address names, or all. */
export function TrainingView(screen: ScreenProps) {
  const { frame, isSandbox, twin } = screen.desk.feed;
  const own = useComputed(() => frame.value?.sandbox?.drill?.session).value;
  const id = own ? `${own}` : new URLSearchParams(location.search).get("session");
  if (!id && twin.startsWith("sandbox-") && !isSandbox.value) {
    return <p class="blank muted">{t("app.loading")}</p>;
  }
  return (
    <main class="training">{id ? <SessionView {...screen} id={id} /> : <Lobby {...screen} />}</main>
  );
}
