import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { useFlag, useParameter } from "../ui/address.ts";
import { CheckField } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Icon } from "../ui/Icon.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Bench } from "./bench.ts";
import { RunList } from "./RunList.tsx";
import { outcomeOf, placed, tally } from "./results.ts";
import { TestDetails } from "./TestDetails.tsx";
import { TestTable } from "./TestTable.tsx";
import "./acceptance.css";

function Notice({ text, onClose }: { text: string; onClose(): void }) {
  return (
    <header>
      <p role="alert">{text}</p>
      <button type="button" aria-label={t("app.close")} onClick={onClose}>
        <Icon name="close" />
      </button>
    </header>
  );
}

export function AcceptanceView({ desk }: ScreenProps) {
  const bench = useMemo(() => new Bench(desk), []);
  useEffect(() => void bench.look(), []);
  const chosenTest = useParameter("test");
  const chosenRun = useParameter("run");
  const closed = useFlag("closed");
  const words = useSignal("");

  const tests = bench.tests.value;
  if (!tests) return <p class="blank muted">{t("app.loading")}</p>;
  const only = bench.runs.value.find(({ id }) => `${id}` === chosenRun.value);
  const runs = only ? [only] : bench.runs.value;
  const wanted = words.value.trim().toLowerCase();
  const shown = tests.filter(({ id, title }) =>
    `${id} ${title.en} ${title.zh}`.toLowerCase().includes(wanted),
  );
  const test = tests.find(({ key }) => key === chosenTest.value);
  const outcomes = tests.flatMap((each) => outcomeOf(each, runs) ?? []);
  const ticked = tests.map(({ key }) => key).filter((key) => bench.ticked.value.has(key));
  const trouble = bench.trouble.value;
  const run = (keys?: string[]) => {
    chosenRun.value = "";
    void bench.run(keys);
  };
  const choose = ({ key }: { key: string }) => {
    chosenTest.value = key;
  };
  return (
    <main class="column acceptance">
      <div class="toolbar">
        <button type="button" class="primary" onClick={() => run()}>
          {t("acceptance.run_all")}
        </button>
        <button type="button" disabled={!ticked.length} onClick={() => run(ticked)}>
          {t("acceptance.run_ticked", { count: ticked.length })}
        </button>
        <span title={t("acceptance.controls_hint")}>
          <CheckField label={t("acceptance.with_controls")} value={bench.controls} />
        </span>
        <span class="grow" />
        <input
          type="search"
          aria-label={t("records.search")}
          placeholder={t("records.search")}
          value={words.value}
          onInput={({ currentTarget }) => {
            words.value = currentTarget.value;
          }}
        />
        <FileButton onPick={(file) => bench.upload(file, choose)}>
          {t("acceptance.upload")}
        </FileButton>
      </div>
      {closed.value && (
        <section class="panel listing trouble">
          <Notice
            text={t("feed.closed")}
            onClose={() => {
              closed.value = false;
            }}
          />
        </section>
      )}
      {trouble && (
        <section class="panel listing trouble">
          <Notice
            text={trouble.heading()}
            onClose={() => {
              bench.trouble.value = null;
            }}
          />
          <ProblemTable problems={placed(trouble.problems)} />
        </section>
      )}
      <div class="split">
        <section class="panel listing" aria-label={t("acceptance.tests")}>
          <header>
            <h2>{only ? t("acceptance.of_run", { run: only.id }) : t("acceptance.latest")}</h2>
            <p class="muted">
              {t("acceptance.tally", tally(outcomes))} ·{" "}
              {t("acceptance.unrun", { count: tests.length - outcomes.length })}
            </p>
          </header>
          <TestTable
            bench={bench}
            tests={shown}
            runs={runs}
            chosen={test}
            onChoose={choose}
            onRun={run}
          />
        </section>
        <div class="column">
          <TestDetails bench={bench} test={test} outcome={test ? outcomeOf(test, runs) : null} />
          <RunList bench={bench} chosen={chosenRun} />
        </div>
      </div>
    </main>
  );
}
