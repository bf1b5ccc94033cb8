/** What the replay of a drill shows besides: its actions, on the timeline and in a list. */

import { useComputed } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { Player } from "../replay/player.ts";
import { type MarksProps, percent, told } from "../replay/Timeline.tsx";
import { grouped } from "../replay/zoom.ts";
import { Verdict } from "../sandbox/Checks.tsx";
import { said } from "../sandbox/scenario.ts";
import { useLoaded } from "../shared/loading.ts";
import { joined } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";
import { addressOf } from "../ui/Views.tsx";
import { ActionTable } from "./ActionTable.tsx";
import { type Action, type Report, readSession, type Session } from "./session.ts";
import { actionText, ICONS, TONES, toneOf } from "./words.ts";

const MARK_PX = 24;

type Debrief = Session & { report: Report };

/** Null unless this is the kept recording of a drill in which the user had a part. */
export function useDebrief(player: Player): Debrief | null {
  const id = useComputed(() => player.frame.value?.sandbox?.drill?.session).value;
  const { id: recording, run } = player.recording.value;
  const session = useLoaded(() => (id && !run ? readSession(id) : null), [id]);
  if (!session || session === "missing" || session.recording !== recording) return null;
  return session.report && { ...session, report: session.report };
}

export function DrillMarks({ player, zoom, width, actions }: MarksProps & { actions: Action[] }) {
  const gravity = ({ verdict }: Action) => TONES.indexOf(toneOf(verdict));
  const words = (action: Action) =>
    joined([term("drill_verdict", action.verdict), action.user, actionText(player.line, action)]);
  return (
    <div class="drill-marks">
      {grouped(actions, zoom.value, width / MARK_PX).map((group) => {
        const gravest = group.reduce((a, b) => (gravity(b) < gravity(a) ? b : a));
        const [tone, text] = [toneOf(gravest.verdict), told(group, words)];
        return (
          <button
            key={gravest.t}
            type="button"
            class={`tone-${tone}`}
            style={{ left: `clamp(10px, ${percent(zoom.value, gravest.t)}%, 100% - 16px)` }}
            tabIndex={-1}
            title={text}
            aria-label={text}
            onClick={() => player.seek({ t: gravest.t })}
          >
            <Icon name={ICONS[tone]} />
            {group.length > 1 && <small>{group.length}</small>}
          </button>
        );
      })}
    </div>
  );
}

export function DebriefStrip({ player, debrief }: { player: Player; debrief: Debrief }) {
  const { actions, team } = debrief.report;
  const list = useRef<HTMLDivElement>(null);
  const current = useComputed(() => actions.findLast(({ t }) => t <= player.t.value)).value;
  useEffect(() => {
    list.current?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: "nearest" });
  }, [current]);
  return (
    <details class="debrief-strip" open>
      <summary>
        <strong>{t("debrief.of", { title: said(debrief.title) })}</strong> · {team.percent}%{" "}
        <Verdict passed={team.passed} />
        <a href={addressOf(debrief.source, "/training", { session: `${debrief.id}` })}>
          {t("debrief.to_results")}
        </a>
      </summary>
      <div ref={list}>
        <ActionTable
          label={t("debrief.actions")}
          line={player.line}
          actions={actions}
          current={current}
          onChoose={({ t }) => player.seek({ t })}
        />
      </div>
    </details>
  );
}
