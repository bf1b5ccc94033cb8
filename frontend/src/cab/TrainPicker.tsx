import { useEffect, useRef } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import { kmh } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";
import "./picker.css";

interface Props {
  trains: TrainView[];
  chosen: string;
  onChoose(id: string): void;
}

/** Radio buttons, so that the list is one stop for the Tab key and the arrows move through it. */
export function TrainPicker({ trains, chosen, onChoose }: Props) {
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = list.current?.querySelector("label:has(:checked)")?.getBoundingClientRect();
    if (!list.current || !row) return;
    // Not scrollIntoView, which on a narrow screen would move the whole page.
    const { top, bottom } = list.current.getBoundingClientRect();
    list.current.scrollTop += Math.min(row.top - top, Math.max(row.bottom - bottom, 0));
  }, [chosen]);
  return (
    <section class="panel listing picker">
      <header>
        <h2>{t("panel.trains")}</h2>
        <span class="muted">km/h</span>
      </header>
      <div ref={list} class="scroll" role="radiogroup" aria-label={t("panel.trains")}>
        {trains.map(({ id, mode, brake, speed_mps }) => (
          <label key={id} class={brake ? "error" : mode === "SLEEP" ? "muted" : ""}>
            <input
              type="radio"
              name="train"
              checked={id === chosen}
              onChange={() => onChoose(id)}
            />
            <strong>{id}</strong>
            <span>{mode === "SLEEP" ? term("mode", mode) : mode}</span>
            <span title={brake ? t("train.braked") : undefined}>
              {brake && <Icon name="level1" />} {mode !== "SLEEP" && kmh(speed_mps)}
            </span>
          </label>
        ))}
      </div>
    </section>
  );
}
