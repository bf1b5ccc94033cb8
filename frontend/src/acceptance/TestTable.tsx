import { useEffect, useRef } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { Verdict } from "../sandbox/Checks.tsx";
import { said, type Test } from "../sandbox/scenario.ts";
import { isUnderWay } from "../shared/jobs.ts";
import type { Bench } from "./bench.ts";
import { isAccepted, outcomeOf, type Run } from "./results.ts";

export function WatchButton({
  bench,
  test,
  number,
}: {
  bench: Bench;
  test: Test;
  number?: number;
}) {
  const opening = bench.opening.value;
  return (
    <button
      type="button"
      class="link"
      disabled={!test.hostable || opening !== null}
      onClick={() => bench.watch(test, number)}
    >
      {t(opening === test.key ? "acceptance.opening" : "acceptance.watch")}
    </button>
  );
}

function Result({ test, runs }: { test: Test; runs: Run[] }) {
  const owes = (run: Run) =>
    run.tests.includes(test.key) && !run.verdicts.some((verdict) => verdict.test === test.key);
  const outcome = outcomeOf(test, runs);
  if (!test.hostable) {
    return (
      <span class="muted" title={test.reason ? said(test.reason) : ""}>
        {t("acceptance.unhosted")}
      </span>
    );
  }
  if (runs.filter(isUnderWay).some(owes)) return <span class="muted">{t("acceptance.due")}</span>;
  if (!outcome) return <span class="muted">–</span>;
  return (
    <>
      <Verdict passed={isAccepted(outcome)} />
      {outcome.passed && outcome.control_failed !== null && (
        <span class={`aside ${outcome.control_failed ? "muted" : "error"}`}>
          {t(outcome.control_failed ? "acceptance.controls_fail" : "acceptance.controls_pass")}
        </span>
      )}
    </>
  );
}

interface Props {
  bench: Bench;
  tests: Test[];
  runs: Run[];
  chosen: Test | undefined;
  onChoose(test: Test): void;
  onRun(keys: string[]): void;
}

export function TestTable({ bench, tests, runs, chosen, onChoose, onRun }: Props) {
  const table = useRef<HTMLTableElement>(null);
  useEffect(() => {
    table.current?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: "nearest" });
  }, [chosen?.key]);
  const box = (label: string, keys: string[]) => {
    const on = keys.length > 0 && keys.every((key) => bench.ticked.value.has(key));
    return (
      <input
        type="checkbox"
        aria-label={label}
        checked={on}
        onChange={() => bench.tick(keys, !on)}
      />
    );
  };
  const row = (test: Test) => {
    const hosted = test.cases.filter(({ reason }) => !reason).length;
    const other = language.value === "en" ? test.title.zh : test.title.en;
    return (
      <tr key={test.key} aria-selected={test === chosen} onClick={() => onChoose(test)}>
        <td>{box(test.id, [test.key])}</td>
        <td title={test.file ?? ""}>
          {test.file ? t("acceptance.own") : `${test.standard} ${test.clause}`}
        </td>
        <td>
          <button type="button" class="title">
            {said(test.title)}
          </button>
          <span class="aside muted">{test.file ?? other}</span>
        </td>
        <td>{hosted === test.cases.length ? hosted : `${hosted}/${test.cases.length}`}</td>
        <td>
          <Result test={test} runs={runs} />
        </td>
        <td>
          <button
            type="button"
            class="link"
            disabled={!test.hostable}
            onClick={() => onRun([test.key])}
          >
            {t("acceptance.run")}
          </button>
          <WatchButton bench={bench} test={test} />
        </td>
      </tr>
    );
  };
  const keys = tests.map(({ key }) => key);
  return (
    <div class="scroll">
      <table ref={table} class="grid tests" aria-label={t("acceptance.tests")}>
        <thead>
          <tr>
            <th>{box(t("acceptance.tick_all"), keys)}</th>
            {(["clause", "test", "cases", "result"] as const).map((name) => (
              <th key={name}>{t(`acceptance.${name}`)}</th>
            ))}
            <th />
          </tr>
        </thead>
        <tbody>{tests.map(row)}</tbody>
      </table>
    </div>
  );
}
