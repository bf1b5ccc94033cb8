import { t, term } from "../i18n/index.ts";
import { type Conflict, conflictText, timeText, vehicleText } from "../timetable/words.ts";
import { Icon } from "../ui/Icon.tsx";
import { VirtualTable } from "../ui/VirtualTable.tsx";
import type { Editor } from "./editor.ts";

export function ConflictList({ editor }: { editor: Editor }) {
  const { line } = editor.layout.network;
  const { conflicts, conflict_count, trains } = editor.saver.findings.value;
  const checked = editor.saver.unsaved.value.size === 0;
  const needs = Object.entries(trains)
    .filter(([, count]) => count)
    .map(([id, count]) => `${count} × ${vehicleText(line, id)}`);
  const focus = editor.focus.value;
  const isSelected = ({ trips }: Conflict) => trips?.some((id) => editor.ids.value.has(id));
  const show = (conflict: Conflict) => {
    editor.select(conflict.trips?.slice(-1) ?? []);
    editor.focus.value = conflict;
    editor.view.reveal(conflict.time_s);
  };
  const row = (conflict: Conflict, index: number) => (
    <tr key={index} aria-selected={conflict === focus} onClick={() => show(conflict)}>
      <td class="error">
        <button type="button">
          <Icon name="level1" />
          {term("conflict", conflict.kind)}
        </button>
      </td>
      <td class="muted">{timeText(conflict.time_s)}</td>
      <td title={conflictText(line, conflict)}>{conflictText(line, conflict)}</td>
    </tr>
  );
  return (
    <section class="panel listing conflicts" aria-label={t("conflicts.title")} aria-busy={!checked}>
      <header>
        <h2 class={conflicts.length ? "error" : ""} aria-live="polite">
          {conflicts.length ? t("conflicts.count", { count: conflict_count }) : t("conflicts.none")}
        </h2>
        {needs.length > 0 && (
          <p class="muted">{t("conflicts.trains", { trains: needs.join(", ") })}</p>
        )}
      </header>
      {conflicts.length > 0 ? (
        <VirtualTable
          label={t("conflicts.title")}
          class=""
          items={conflicts}
          reveal={focus ? conflicts.indexOf(focus) : conflicts.findIndex(isSelected)}
          row={row}
        />
      ) : (
        <p class="muted hint">{t("conflicts.hint")}</p>
      )}
    </section>
  );
}
