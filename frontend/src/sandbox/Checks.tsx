import { t } from "../i18n/index.ts";
import { clockText } from "../shared/time.ts";
import { Icon } from "../ui/Icon.tsx";
import { type Check, said, type TakenStep } from "./scenario.ts";
import "./checks.css";

const ICONS = { passed: "check", failed: "close", open: "level3" } as const;

export function Verdict({ passed }: { passed: boolean | null }) {
  const verdict = passed === null ? "open" : passed ? "passed" : "failed";
  return (
    <span class={`verdict ${verdict}`}>
      <Icon name={ICONS[verdict]} /> <span>{t(`check.${verdict}`)}</span>
    </span>
  );
}

function CheckRows({ checks }: { checks: Check[] }) {
  return (
    <ul>
      {checks.map((check, i) => (
        <li key={i} class="judged" title={check.condition} data-passed={String(check.passed)}>
          <Verdict passed={check.passed} />
          <p>{said(check.text)}</p>
          {check.observed && <code>{check.observed}</code>}
        </li>
      ))}
    </ul>
  );
}

/** The steps of a case, each with its checks and what they observed. */
export function Checks({ steps, checks }: { steps: TakenStep[]; checks: Check[] }) {
  const others = checks.filter((check) => !steps.some(({ number }) => number === check.step));
  return (
    <div class="checks">
      {steps.map((step) => (
        <section key={step.number}>
          <h4>
            <time>{clockText(step.t)}</time>{" "}
            {said(step.caption) || t("sandbox.step", { step: step.number })}
          </h4>
          {step.commands.map((command, i) => (
            <code key={i}>{command}</code>
          ))}
          <CheckRows checks={checks.filter((check) => check.step === step.number)} />
        </section>
      ))}
      {others.length > 0 && <CheckRows checks={others} />}
    </div>
  );
}
