import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { Icon } from "../ui/Icon.tsx";
import { addressOf } from "../ui/Views.tsx";
import { type Cell, cellText, itemText, type Row } from "./states.ts";

interface Props {
  twin: string;
  line: Line;
  system: string;
  cars: number;
  rows: Row[];
  nextStop?: string;
}

/** One system: what is of the whole train first, and then a column for each car. */
export function SystemPanel({ twin, line, system, cars, rows, nextStop }: Props) {
  if (!rows.length) return null;
  const numbers = Array.from({ length: cars }, (_, index) => index + 1);
  const byCar = rows.filter(({ cells }) => cells.length > 1);
  const value = (row: Row, cell: Cell) => (
    <Value key={cell.asset ?? row.item} twin={twin} cell={cell} marked={row.cells.length > 1}>
      {cellText(line, row, cell, nextStop)}
    </Value>
  );
  return (
    <section class="panel" aria-label={term("vehicle_system", system)}>
      <h2>{term("vehicle_system", system)}</h2>
      <dl>
        {rows
          .filter((row) => !byCar.includes(row))
          .map((row) => (
            <div key={row.item}>
              <dt class="muted">{itemText(row)}</dt>
              <dd>
                {row.cells.map((cell) => value(row, cell))} <span class="muted">{row.unit}</span>
              </dd>
            </div>
          ))}
      </dl>
      {byCar.length > 0 && (
        <table>
          <thead>
            <tr>
              <td />
              {numbers.map((car) => (
                <th key={car}>{t("assets.car", { car })}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {byCar.map((row) => (
              <tr key={row.item}>
                <th scope="row">
                  {itemText(row)} {row.unit && `(${row.unit})`}
                </th>
                {numbers.map((car) => (
                  <td key={car}>
                    {row.cells.filter((cell) => cell.car === car).map((cell) => value(row, cell))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}

interface ValueProps {
  twin: string;
  cell: Cell;
  marked: boolean;
  children: string;
}

/** One that is of an asset leads to its page. */
function Value({ twin, cell: { abnormal, asset, mark, value }, marked, children }: ValueProps) {
  const failed = value === "failed";
  const look = abnormal ? (failed ? "error" : "caution") : "";
  const content = (
    <>
      {marked && mark && <small class="muted">{mark}</small>}
      {abnormal && <Icon name={failed ? "level1" : "level3"} />} {children}
    </>
  );
  return asset ? (
    <a class={look} href={addressOf(twin, "/assets", { asset })}>
      {content}
    </a>
  ) : (
    <span class={look}>{content}</span>
  );
}
