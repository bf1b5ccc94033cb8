import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { isUnderWay } from "../shared/jobs.ts";
import { joined, momentText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import { addressOf } from "../ui/Views.tsx";
import { GOALS, type Proposal } from "./api.ts";
import { ProposalReport } from "./ProposalReport.tsx";
import { ProposeDialog } from "./ProposeDialog.tsx";
import type { Study } from "./study.ts";

function stateText({ state, progress, report }: Proposal): string {
  if (report) return t(`proposal_verdict.${report.verdict}`);
  return t(`proposal_state.${state}`, { percent: Math.floor(progress * 100) });
}

function Shown({ study, job }: { study: Study; job: Proposal }) {
  const { report, draft } = job;
  const gain = report?.verdict === "gain";
  const { added = 0, removed = 0, moved = 0 } = report ?? {};
  return (
    <div class="column">
      <div class="toolbar">
        <div class="grow">
          <h2>{joined([t(`goal.${job.kind}`), job.base, job.demand || t("demand.unnamed")])}</h2>
          <p role="status" class={gain ? "better" : isUnderWay(job) ? "muted" : "caution"}>
            {joined([stateText(job), gain && t("proposal.changes", { added, removed, moved })])}
          </p>
        </div>
        {isUnderWay(job) && study.mayPlan.value && (
          <button type="button" onClick={() => study.attempt(() => study.api.cancel(job.id))}>
            {t("app.cancel")}
          </button>
        )}
        {draft !== null && (
          <a class="open" href={addressOf(study.desk.feed.twin, "/plan", { draft: `${draft}` })}>
            {t("proposal.open")}
          </a>
        )}
        {gain && draft === null && <p class="muted">{t("proposal.draft_gone")}</p>}
      </div>
      {isUnderWay(job) && <progress aria-label={t("demand.tab_proposals")} value={job.progress} />}
      {job.problems.length > 0 && <ProblemTable problems={job.problems} />}
      {report && <ProposalReport key={job.id} line={study.line} report={report} />}
    </div>
  );
}

export function ProposalsTab({ study }: { study: Study }) {
  const chosen = useSignal(0);
  const [jobs, inForce] = [study.proposals.value, study.inForce.value];
  const shown = jobs.find(({ id }) => id === chosen.value) ?? jobs[0];
  return (
    <div class="beside">
      <section class="panel listing" aria-label={t("demand.tab_proposals")}>
        {inForce && study.mayPlan.value && (
          <div class="starters">
            {GOALS.map((kind) => (
              <button
                type="button"
                key={kind}
                title={t(`goal_hint.${kind}`)}
                onClick={() =>
                  study.ask(
                    <ProposeDialog {...{ study, kind, inForce }} onQueued={setter(chosen)} />,
                  )
                }
              >
                {t(`goal.${kind}`)}
              </button>
            ))}
          </div>
        )}
        <ul class="cards scroll">
          {jobs.map((job) => (
            <li key={job.id}>
              <button
                type="button"
                aria-current={job === shown}
                onClick={() => setter(chosen)(job.id)}
              >
                <strong>{`${t(`goal.${job.kind}`)} #${job.id}`}</strong>
                <span>{stateText(job)}</span>
                <span class="muted">{joined([job.created_by, momentText(job.created_at)])}</span>
              </button>
            </li>
          ))}
        </ul>
      </section>
      {shown ? (
        <Shown study={study} job={shown} />
      ) : (
        <p class="blank muted">{t(study.mayPlan.value ? "proposal.none" : "proposal.none_yet")}</p>
      )}
    </div>
  );
}
