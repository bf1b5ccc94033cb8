import type { ComponentChildren } from "preact";
import { type Key, t } from "../i18n/index.ts";
import { useDesk } from "./desk-context.ts";
import { Pager, usePages } from "./Pager.tsx";
import { type Query, useRecords } from "./records.ts";
import { Headings } from "./VirtualTable.tsx";
import "./records.css";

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
  const pages = usePages(query);
  const { twin } = useDesk().feed;
  const { rows, failed, loading } = useRecords<T>(twin, list, { ...query, ...pages.page });
  const shown = pages.shown(rows);
  return (
    <section class="panel listing">
      <div class="scroll" key={pages.starts.length}>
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
      <Pager pages={pages} rows={rows} failed={failed} loading={loading} />
    </section>
  );
}
