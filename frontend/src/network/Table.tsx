import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { setter } from "../ui/Fields.tsx";
import "./table.css";

export interface Column<T> {
  name: string;
  /** A second line of the heading, for the unit and the limit. */
  note?: string;
  /** What it sorts by, and what it shows unless there is a `show`. */
  value(row: T): string | number | null;
  show?(row: T): ComponentChildren;
  text?: boolean;
}

interface Props<T> {
  title: string;
  columns: Column<T>[];
  rows: readonly T[];
  /** Shown in place of a table without rows. */
  empty?: string;
  /** Goes beside the title. */
  children?: ComponentChildren;
}

function compare(a: string | number | null, b: string | number | null): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return String(a ?? "").localeCompare(String(b ?? ""), "en", { numeric: true });
}

/** A click on a heading sorts by its column, a second reverses, and a third undoes the sorting. */
export function Table<T>({ title, columns, rows, empty, children }: Props<T>) {
  const order = useSignal<{ column: number; sign: number } | null>(null);
  const { column: sorted = -1, sign = 0 } = order.value ?? {};
  const by = columns[sorted];
  const shown = by ? rows.toSorted((a, b) => sign * compare(by.value(a), by.value(b))) : rows;
  const sort = (column: number) =>
    setter(order)(column !== sorted ? { column, sign: 1 } : sign > 0 ? { column, sign: -1 } : null);
  return (
    <section class="panel listing">
      <header>
        <h2>{title}</h2>
        {children}
      </header>
      {rows.length ? (
        <div class="scroll">
          <table class="grid figures" aria-label={title}>
            <thead>
              <tr>
                {columns.map(({ name, note, text }, i) => (
                  <th
                    key={i}
                    class={text ? "text" : ""}
                    aria-sort={i !== sorted ? undefined : sign > 0 ? "ascending" : "descending"}
                  >
                    <button type="button" onClick={() => sort(i)}>
                      {name}
                      <small>{note}</small>
                    </button>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shown.map((row) => (
                <tr key={rows.indexOf(row)}>
                  {columns.map(({ value, show = value, text }, i) => (
                    <td key={i} class={text ? "text" : ""}>
                      {show(row) ?? "–"}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      ) : (
        <p class="hint muted">{empty}</p>
      )}
    </section>
  );
}
