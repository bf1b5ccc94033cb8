import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { durationText } from "../shared/wording.ts";
import type { NetworkHealth } from "./api.ts";
import { faultText } from "./words.ts";

interface Props {
  desk: Desk;
  line: Line;
  health: NetworkHealth;
  onAdd(): void;
}

export function FaultList({ desk, line, health, onAdd }: Props) {
  const disabled = !desk.feed.live.value;
  const restore = (text: string, fault?: number) =>
    desk.may("radio.restore") && (
      <button
        type="button"
        disabled={disabled}
        onClick={() => desk.send({ kind: "radio.restore", fault })}
      >
        {text}
      </button>
    );
  return (
    <section class="panel listing faults" aria-label={t("faults.title")}>
      <header>
        <h2 class="grow">{t("faults.title")}</h2>
        {health.faults.length > 1 && restore(t("faults.restore_all"))}
        {desk.may("radio.failure") && (
          <button type="button" disabled={disabled} onClick={onAdd}>
            {t("faults.add")}
          </button>
        )}
      </header>
      <ul class="scroll">
        {health.faults.map(({ id, command, until_t }) => (
          <li key={id}>
            <p class="grow">
              <strong>{term("fault", command.kind)}</strong>
              <span>{faultText(line, command)}</span>
              <span class="muted">
                {until_t === null
                  ? t("faults.lasting")
                  : t("faults.left", { time: durationText(Math.max(0, until_t - health.t)) })}
              </span>
            </p>
            {restore(t("faults.restore"), id)}
          </li>
        ))}
      </ul>
      {!health.faults.length && (
        <p class="hint muted">{t(desk.may("radio.failure") ? "faults.hint" : "faults.none")}</p>
      )}
    </section>
  );
}
