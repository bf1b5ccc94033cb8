import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const ROW_PX = 28; // as in workspace.css
const SPARE_ROWS = 6;

interface Props<T> {
  label: string;
  class: string;
  /** With none, the table has no head. */
  headings?: string[];
  items: readonly T[];
  /** The index of a row to keep in view. */
  reveal?: number;
  row(item: T, index: number): ComponentChildren;
}

/** A table that makes only the rows in view. */
export function VirtualTable<T>({ label, headings, items, reveal = -1, row, ...rest }: Props<T>) {
  const ref = useRef<HTMLDivElement>(null);
  const top = useSignal(0);
  const count = useSignal(30);
  const measure = () => {
    top.value = Math.floor((ref.current?.scrollTop ?? 0) / ROW_PX);
    count.value = Math.ceil((ref.current?.clientHeight ?? 0) / ROW_PX);
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    const box = ref.current;
    if (!box || reveal < 0) return;
    const y = reveal * ROW_PX - box.scrollTop;
    if (y < 0 || y > box.clientHeight - 2 * ROW_PX) box.scrollTop += y - box.clientHeight / 3;
    measure();
  }, [reveal]);
  const first = Math.max(0, Math.min(top.value, items.length - count.value) - SPARE_ROWS);
  const shown = items.slice(first, first + count.value + 2 * SPARE_ROWS);
  const gap = (rows: number) => (
    <tbody style={{ height: `${rows * ROW_PX}px` }}>{rows > 0 && <tr />}</tbody>
  );
  return (
    <div class="scroll" ref={ref} onScroll={measure}>
      <table
        class={`grid ${rest.class}`}
        aria-label={label}
        aria-rowcount={items.length + (headings ? 1 : 0)}
      >
        {headings && <Headings names={headings} />}
        {gap(first)}
        <tbody>{shown.map((item, i) => row(item, first + i))}</tbody>
        {gap(items.length - first - shown.length)}
      </table>
    </div>
  );
}

export function Headings({ names }: { names: string[] }) {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th key={name}>{name}</th>
        ))}
      </tr>
    </thead>
  );
}
