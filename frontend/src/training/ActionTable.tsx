import type { ComponentChildren } from "preact";
import { t, term } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import type { Line } from "../shared/line.ts";
import { clockText } from "../shared/time.ts";
import { Icon } from "../ui/Icon.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import type { Action } from "./session.ts";
import { actionText, hindranceText, ICONS, pointsText, toneOf } from "./words.ts";
import "./actions.css";

const HEADINGS = ["when", "who", "action", "verdict", "points", "explanation"] as const;

export function Judged({ verdict }: { verdict: string }) {
  const tone = toneOf(verdict);
  return (
    <span class={`tone-${tone}`}>
      <Icon name={ICONS[tone]} /> {term("drill_verdict", verdict)}
    </span>
  );
}

function Explained({ line, action }: { line: Line; action: Action }) {
  const { rule, command, verdict } = action;
  return (
    <>
      {rule && command && <strong>{said(rule.text)} · </strong>}
      {term("drill_reason", verdict)} <span class="caution">{hindranceText(line, action)}</span>{" "}
      {rule && (
        <span class="muted">
          {said(rule.why)} {rule.clause && `[${rule.clause}]`}
        </span>
      )}
    </>
  );
}

interface Props {
  label: string;
  line: Line;
  actions: Action[];
  current?: Action;
  /** A click on a row, or on its time. */
  onChoose?(action: Action): void;
  tool?(action: Action): ComponentChildren;
}

export function ActionTable({ label, line, actions, current, onChoose, tool }: Props) {
  return (
    <table class="drill-table" aria-label={label}>
      <Headings names={HEADINGS.map((name) => t(`debrief.${name}`))} />
      <tbody>
        {actions.map((action, i) => (
          <tr
            key={action.id ?? `missed ${i}`}
            class={onChoose && "choosable"}
            data-verdict={action.verdict}
            aria-current={action === current}
            onClick={() => onChoose?.(action)}
          >
            <td>
              {onChoose ? (
                <button type="button">{clockText(action.t)}</button>
              ) : (
                clockText(action.t)
              )}{" "}
              {tool?.(action)}
            </td>
            <td>
              {action.user} <span class="muted">{action.role && term("role", action.role)}</span>
            </td>
            <td class="prose">{actionText(line, action)}</td>
            <td>
              <Judged verdict={action.verdict} />
            </td>
            <td>{action.points ? pointsText(action.points) : ""}</td>
            <td class="prose explanation">
              <Explained line={line} action={action} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
