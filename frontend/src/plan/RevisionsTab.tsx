import { useComputed, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { useLoaded } from "../shared/loading.ts";
import { momentText } from "../shared/wording.ts";
import { Select, setter } from "../ui/Fields.tsx";
import type { Revision } from "./api.ts";
import { ComparisonView } from "./ComparisonView.tsx";
import { NewDraftDialog } from "./DraftDialogs.tsx";
import { ExportMenu } from "./ExportMenu.tsx";
import { RollbackDialog, RunDialog, revisionText } from "./PublishDialogs.tsx";
import type { Planner } from "./planner.ts";

function Chosen({ planner, revision }: { planner: Planner; revision: Revision }) {
  const others = planner.revisions.value.filter(({ id }) => id !== revision.id);
  const previous = others.find(
    ({ timetable, id }) => timetable === revision.timetable && id < revision.id,
  );
  const otherId = useSignal(String(previous?.id ?? ""));
  const other = others.find(({ id }) => String(id) === otherId.value);
  const props = { planner, revision };
  return (
    <div class="column">
      <div class="toolbar">
        <Select
          label={t("compare.with")}
          options={[
            ["", t("compare.alone")],
            ...others.map(
              (one) =>
                [String(one.id), t("compare.against", { revision: revisionText(one) })] as const,
            ),
          ]}
          value={otherId.value}
          onChoose={setter(otherId)}
        />
        <span class="grow" />
        <ExportMenu planner={planner} path={`revisions/${revision.id}`} />
        {planner.mayPlan.value && (
          <>
            <button type="button" onClick={() => planner.ask(<NewDraftDialog {...props} />)}>
              {t("draft.copy")}
            </button>
            <button type="button" onClick={() => planner.ask(<RollbackDialog {...props} />)}>
              {t("revision.rollback")}
            </button>
          </>
        )}
        {planner.desk.may("plan.publish") && (
          <button type="button" onClick={() => planner.ask(<RunDialog {...props} />)}>
            {t("revision.run")}
          </button>
        )}
      </div>
      <ComparisonView planner={planner} before={other} after={revision} />
    </div>
  );
}

export function RevisionsTab({ planner }: { planner: Planner }) {
  const revisions = planner.revisions.value;
  const chosenId = useSignal(0);
  useEffect(() => setter(chosenId)(0), [revisions.length]);
  const plan = useComputed(() => planner.desk.feed.frame.value?.plan).value;
  const running = useLoaded(planner.api.running, [plan])?.revision;
  const chosen = revisions.find(({ id }) => id === chosenId.value) ?? revisions[0];
  if (!chosen) return <p class="blank muted">{t("revision.none")}</p>;
  return (
    <div class="split revisions">
      <Chosen key={chosen.id} planner={planner} revision={chosen} />
      <section class="panel listing" aria-label={t("tab.revisions")}>
        <header>
          <h2>{t("tab.revisions")}</h2>
        </header>
        <ul class="scroll cards">
          {revisions.map((revision) => (
            <li key={revision.id}>
              <button
                type="button"
                aria-current={revision === chosen}
                title={revision.note}
                onClick={() => setter(chosenId)(revision.id)}
              >
                <strong>{revisionText(revision)}</strong>
                {revision.note && <span>{revision.note}</span>}
                <span class="muted">
                  {[
                    t("trip.count", { count: revision.trip_count }),
                    momentText(revision.created_at),
                    revision.created_by,
                  ]
                    .filter(Boolean)
                    .join(" · ")}
                </span>
                {revision.id === running && <span class="health live">{t("revision.today")}</span>}
              </button>
            </li>
          ))}
        </ul>
      </section>
    </div>
  );
}
