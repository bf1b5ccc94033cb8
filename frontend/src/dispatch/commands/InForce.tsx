import { t, term } from "../../i18n/index.ts";
import type { Desk } from "../../shared/desk.ts";
import type { Subject } from "../../shared/selection.ts";
import { Icon } from "../../ui/Icon.tsx";
import { type Situation, titleOf } from "../facts.ts";
import { inForce } from "./in-force.ts";

interface Props {
  desk: Desk;
  situation: Situation;
  onShow(subject: Subject): void;
}

export function InForce({ desk, situation, onShow }: Props) {
  const all = inForce(situation);
  return (
    <section class="panel in-force" aria-label={t("track.in_force")}>
      <h2>
        {t("track.in_force")}
        <span class="muted">{all.length || t("track.nothing_in_force")}</span>
      </h2>
      <ul>
        {all.map(({ subject, text, undo }) => {
          const title = subject ? titleOf(situation.line, subject) : t("track.line");
          const action = t("track.undo", { text, title });
          return (
            <li key={JSON.stringify(undo)}>
              <button type="button" disabled={!subject} onClick={() => subject && onShow(subject)}>
                <strong>{title}</strong>
                <span class={undo.kind === "fault.clear" ? "error" : "caution"}>{text}</span>
              </button>
              {desk.may(undo.kind) && (
                <button
                  type="button"
                  aria-label={action}
                  title={term("command", undo.kind)}
                  disabled={!desk.feed.live.value}
                  onClick={() => desk.send(undo)}
                >
                  <Icon name="undo" /> {t("track.end")}
                </button>
              )}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
