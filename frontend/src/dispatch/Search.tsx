import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { type Subject, subjectText } from "../shared/selection.ts";
import { titleOf } from "./facts.ts";
import { search } from "./finding.ts";
import type { Workstation } from "./workstation.ts";

const MOST_SHOWN = 12;

/** The slash key leads here from anywhere on the page. */
export function Search({ station, frame }: { station: Workstation; frame: Frame }) {
  const input = useRef<HTMLInputElement>(null);
  const text = useSignal("");
  const active = useSignal(0);
  const found = search(station.chart, frame, text.value).slice(0, MOST_SHOWN);
  useEffect(() => {
    const slash = (event: KeyboardEvent) => {
      if (event.key !== "/" || (event.target as Element).closest("input, dialog")) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener("keydown", slash);
    return () => removeEventListener("keydown", slash);
  }, []);
  const type = (typed: string) => {
    text.value = typed;
    active.value = 0;
  };
  const choose = (subject: Subject | undefined) => subject && station.show(subject);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing) return;
    const move = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (move !== undefined) active.value = (active.value + move) % found.length || 0;
    else if (event.key === "Enter") choose(search(station.chart, frame, text.value)[active.value]);
    else if (event.key === "Escape") station.camera.focus();
    else return;
    event.preventDefault();
  };
  return (
    <div class="search">
      <input
        ref={input}
        role="combobox"
        aria-label={t("track.search")}
        aria-expanded={text.value !== ""}
        aria-controls="found"
        aria-activedescendant={found.length ? `found-${active.value}` : undefined}
        placeholder={`${t("track.search")}  /`}
        autocomplete="off"
        value={text.value}
        onInput={(event) => type(event.currentTarget.value)}
        onBlur={() => type("")}
        onKeyDown={onKeyDown}
      />
      <div id="found" class="panel" role="listbox" hidden={text.value === ""}>
        {found.map((subject, i) => (
          <div
            key={subjectText(subject)}
            id={`found-${i}`}
            role="option"
            tabIndex={-1}
            aria-selected={i === active.value}
            onMouseDown={(event) => {
              event.preventDefault();
              choose(subject);
            }}
          >
            {titleOf(station.chart.line, subject)}
          </div>
        ))}
        {found.length === 0 && <p class="muted">{t("track.not_found")}</p>}
      </div>
    </div>
  );
}
