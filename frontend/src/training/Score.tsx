/** The parts of a report that the console and the debrief share. */

import { t, term } from "../i18n/index.ts";
import { Verdict } from "../sandbox/Checks.tsx";
import { said } from "../sandbox/scenario.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { joined } from "../shared/wording.ts";
import { ActionTable, Judged } from "./ActionTable.tsx";
import { Panel } from "./Panel.tsx";
import type { Report, Session, Tally } from "./session.ts";
import { pointsText, rolesText } from "./words.ts";

export function Outcome({ tally: { percent, passed, failures } }: { tally: Tally }) {
  const reasons = joined(failures.map((each) => term("drill_failure", each)));
  return (
    <>
      <strong>{percent}%</strong> {passed !== null && <Verdict passed={passed} />}{" "}
      {reasons && <span class={passed === null ? "error" : "muted"}>({reasons})</span>}
    </>
  );
}

export function TeamScore({ report: { team, pass_mark } }: { report: Report }) {
  const [earned, lost] = [pointsText(team.earned), pointsText(team.penalty)];
  return (
    <div class="team-score">
      <p>
        <Outcome tally={team} />
      </p>
      <p class="muted">
        {t("training.sums", { earned, lost, available: team.available, pass_mark })}
      </p>
    </div>
  );
}

export function Requirements({ report }: { report: Report }) {
  return (
    <Panel title={t("training.required")} padded>
      <ul class="rows">
        {report.required.map((each, i) => (
          <li key={i} data-standing={each.standing}>
            <div class="grow">
              {said(each.rule.text)}
              <p class="muted">
                {joined([
                  each.user ?? rolesText(each.roles),
                  each.vital && t("training.vital"),
                  each.deadline_t && t("training.by", { time: clockText(each.deadline_t) }),
                  `${pointsText(each.points)}/${each.available}`,
                ])}
              </p>
            </div>
            <Judged verdict={each.standing} />
          </li>
        ))}
      </ul>
    </Panel>
  );
}

/** Each rewind, and the commands that no longer count. */
export function Rewinds({ line, session }: { line: Line; session: Session }) {
  const undone = session.report?.undone ?? [];
  if (session.rewinds.length === 0) return null;
  return (
    <Panel title={t("training.rewinds")}>
      <ul class="padded">
        {session.rewinds.map(({ from_t, to_t, undone: count, by }, i) => (
          <li key={i}>
            {t("training.rewind_note", { by, from: clockText(from_t), to: clockText(to_t), count })}
          </li>
        ))}
      </ul>
      {undone.length > 0 && (
        <ActionTable label={t("drill_verdict.undone")} line={line} actions={undone} />
      )}
    </Panel>
  );
}
