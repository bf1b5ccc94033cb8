import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import { useDesk } from "./desk-context.ts";
import { type Query, useRecords } from "./records.ts";
import { Headings } from "./VirtualTable.tsx";
import "./records.css";

const PAGE_ROWS = 100;

interface Props<T> {
  label: string;
  list: "alarms" | "commands";
  query: Query;
  headings: Key[];
  cells(record: T): ComponentChildren;
}

/** The records that match a query, a page at a time. The first page follows what happens. */
export function RecordTable<T extends { id: number }>(props: Props<T>) {
  const { label, list, query, headings, cells } = props;
  const search = JSON.stringify(query);
  /** Where each page after the first begins. Another search starts from the newest again. */
  const turned = useSignal({ search, starts: [] as number[] });
  const starts = turned.value.search === search ? turned.value.starts : [];
  const page = { ...query, before: starts.at(-1), limit: PAGE_ROWS + 1 };
  const { rows, failed, loading } = useRecords<T>(useDesk().feed.twin, list, page);
  const shown = rows?.slice(0, PAGE_ROWS) ?? [];
  const last = rows && rows.length > PAGE_ROWS ? shown.at(-1) : undefined;
  const turn = (starts: number[]) => {
    if (!loading) turned.value = { search, starts };
  };
  return (
    <section class="panel listing">
      <div class="scroll" key={starts.length}>
        <table class="records" aria-label={label} aria-busy={loading}>
          <Headings names={headings.map((name) => t(name))} />
          <tbody>
            {shown.map((record) => (
              <tr key={record.id}>{cells(record)}</tr>
            ))}
          </tbody>
        </table>
        {!failed && shown.length === 0 && (
          <p class="blank muted">{t(rows ? "records.none" : "app.loading")}</p>
        )}
      </div>
      <footer class="toolbar pager">
        <p class={`grow ${failed ? "caution" : "muted"}`} role="status">
          {failed ? t("records.failed") : t("records.page", { page: starts.length + 1 })}
        </p>
        <button type="button" disabled={!starts.length} onClick={() => turn(starts.slice(0, -1))}>
          {t("records.newer")}
        </button>
        <button type="button" disabled={!last} onClick={() => last && turn([...starts, last.id])}>
          {t("records.older")}
        </button>
      </footer>
    </section>
  );
}
