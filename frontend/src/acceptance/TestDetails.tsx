import { t } from "../i18n/index.ts";
import { Checks, Verdict } from "../sandbox/Checks.tsx";
import { said, type Test } from "../sandbox/scenario.ts";
import { get } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import type { Bench } from "./bench.ts";
import { RecordLink } from "./RunList.tsx";
import type { CaseResult, Outcome } from "./results.ts";
import { WatchButton } from "./TestTable.tsx";

function Observations({ result }: { result: CaseResult }) {
  return (
    <>
      <p class="muted">{said(result.given)}</p>
      <Checks steps={result.steps} checks={result.checks} />
      {result.controls.map(({ step, failed }) => (
        <p key={step} class={`control ${failed ? "muted" : "error"}`}>
          {failed
            ? t("acceptance.control_failed", { step, check: said(failed.text) })
            : t("acceptance.control_passed", { step })}
          {failed && <code>{failed.observed}</code>}
        </p>
      ))}
    </>
  );
}

interface Props {
  bench: Bench;
  test: Test | undefined;
  outcome: Outcome | null;
}

export function TestDetails({ bench, test, outcome }: Props) {
  const path = outcome && `acceptance/runs/${outcome.run.id}/tests/${outcome.test}`;
  const results = useLoaded(() => (path ? get<{ cases: CaseResult[] }>(path) : null), [path]);
  return (
    <section class="panel listing test" aria-label={t("panel.details")}>
      {test ? (
        <>
          <header>
            <h2 class="grow">{test.file ?? `${test.id} ${said(test.title)}`}</h2>
            {outcome && <RecordLink run={outcome.run} />}
            {test.file && (
              <button type="button" onClick={() => bench.remove(test)}>
                {t("acceptance.delete")}
              </button>
            )}
          </header>
          <div class="scroll" key={test.key}>
            {!test.cases.length && test.reason && <p class="hint error">{said(test.reason)}</p>}
            {test.cases.map(({ number, title, reason }) => {
              const result = results?.cases.find((each) => each.number === number);
              return (
                <article key={number}>
                  <header>
                    <h3>
                      {number}. {said(title)}
                    </h3>
                    {result && !reason && <Verdict passed={result.passed} />}
                    {!reason && <WatchButton bench={bench} test={test} number={number} />}
                  </header>
                  {reason ? (
                    <p class="muted">{t("acceptance.reason", { reason: said(reason) })}</p>
                  ) : (
                    result && <Observations result={result} />
                  )}
                </article>
              );
            })}
          </div>
        </>
      ) : (
        <div class="blank muted">
          <p>{t("acceptance.hint")}</p>
          <p>{t("acceptance.controls_hint")}</p>
        </div>
      )}
    </section>
  );
}
