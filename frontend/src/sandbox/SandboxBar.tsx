import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import { useLoaded } from "../shared/loading.ts";
import { byDefault } from "../shared/selection.ts";
import { DrillBar } from "../training/DrillBar.tsx";
import { CheckField, Select } from "../ui/Fields.tsx";
import { addressOf } from "../ui/Views.tsx";
import { changeSandbox, closeSandbox, listTests, PLAY, readSandbox } from "./api.ts";
import { ForkBar } from "./ForkBar.tsx";
import { Caption } from "./Story.tsx";
import { type Purpose, type SandboxView, type ScenarioView, said } from "./scenario.ts";
import "./sandbox.css";

const POLL_MS = 2000;
/** Time for the scene to appear, and for the viewer to read how things stand. */
const LEAD_IN_MS = 2500;

/** Selects what the scenario is about, which points the camera, unless the address has a choice. */
function useSubject(desk: Desk, frame: Frame, scenario: ScenarioView | null): void {
  const chosen = useRef(new URLSearchParams(location.search).has("select"));
  const { train, section } = scenario?.subject ?? {};
  useEffect(() => {
    const id = train ?? section;
    if (id && !chosen.current) {
      desk.selection.value = byDefault({ kind: train ? "train" : "section", id });
    }
    chosen.current = false;
  }, [train, section, frame.run]);
}

function useLeadIn(desk: Desk): void {
  useEffect(() => {
    if (!new URLSearchParams(location.search).has(PLAY)) return;
    const timer = setTimeout(() => {
      const address = new URL(location.href);
      address.searchParams.delete(PLAY);
      history.replaceState(history.state, "", address);
      void desk.send({ kind: "clock.resume" });
    }, LEAD_IN_MS);
    return () => clearTimeout(timer);
  }, []);
}

interface CasesProps {
  twin: string;
  purpose: Purpose;
  scenario: ScenarioView;
  disabled: boolean;
  onChoose(number: number): void;
}

function Cases({ twin, purpose, scenario, disabled, onChoose }: CasesProps) {
  const tests = useLoaded(() => listTests(twin), [twin]);
  const cases = tests?.find(({ key }) => key === purpose.test)?.cases ?? [
    { number: scenario.case, title: scenario.case_title, reason: null },
  ];
  return (
    <Select
      label={t("sandbox.case")}
      options={cases
        .filter(({ reason }) => !reason)
        .map(({ number, title }) => [`${number}`, `${number}/${scenario.cases} ${said(title)}`])}
      value={`${scenario.case}`}
      disabled={disabled}
      onChoose={(number) => onChoose(Number(number))}
    />
  );
}

function Bar({ desk, frame, sandbox }: { desk: Desk; frame: Frame; sandbox: SandboxView }) {
  const { twin, me, health, ownSandbox } = desk.feed;
  const { scenario, source } = sandbox;
  const entry = usePolled(() => readSandbox(twin), POLL_MS).value;
  useSubject(desk, frame, scenario);
  useLeadIn(desk);

  const mine = health.value !== "closed" && (ownSandbox.value || me.value?.role === "admin");
  const report = (error: unknown) => desk.report(error);
  const test = entry?.purpose.kind === "scenario" ? entry.purpose : null;
  const play = (number: number) =>
    entry &&
    changeSandbox(twin, { purpose: test ? { ...test, case: number } : entry.purpose }).catch(
      report,
    );
  const skipWaits = {
    get value() {
      return sandbox.skip_waits;
    },
    set value(skip_waits) {
      changeSandbox(twin, { skip_waits }).catch(report);
    },
  };
  const back = addressOf(source, "/acceptance", test ? { test: test.test } : undefined);
  const close = () => closeSandbox(twin).then(() => location.assign(back), report);
  return (
    <section class="sandbox-bar" aria-label={t("sandbox.title")}>
      <strong class="stamp" title={t("sandbox.hint", { owner: sandbox.owner })}>
        {t("sandbox.title")}
      </strong>
      {scenario && (
        <h2>
          {scenario.id} {said(scenario.title) !== scenario.id && said(scenario.title)}
        </h2>
      )}
      {scenario && test && scenario.cases > 1 && (
        <Cases twin={twin} purpose={test} scenario={scenario} disabled={!mine} onChoose={play} />
      )}
      {scenario && mine && (
        <>
          <button type="button" disabled={!entry} onClick={() => play(scenario.case)}>
            {t("sandbox.restart")}
          </button>
          <CheckField label={t("sandbox.skip_waits")} value={skipWaits} />
        </>
      )}
      <span class="gap" />
      <a href={addressOf(source, "")}>{t("sandbox.to_source")}</a>
      {mine ? (
        <button type="button" onClick={close}>
          {t("sandbox.close")}
        </button>
      ) : (
        <a href={back}>{t("sandbox.to_tests")}</a>
      )}
      {entry?.state === "failed" && (
        <p class="error" role="alert">
          {t("sandbox.failed")} {entry.problems.map((p) => `${p.place}: ${p.cause}`).join("; ")}
        </p>
      )}
      <Caption frame={frame} />
    </section>
  );
}

/** Marks every page of a sandbox, and works it. */
export function SandboxBar({ desk }: { desk: Desk }) {
  const frame = desk.feed.frame.value;
  if (!frame?.sandbox) return null;
  const { sandbox } = frame;
  const props = { desk, frame, sandbox };
  if (sandbox.drill) return <DrillBar {...props} drill={sandbox.drill} />;
  return sandbox.fork ? <ForkBar {...props} fork={sandbox.fork} /> : <Bar {...props} />;
}
