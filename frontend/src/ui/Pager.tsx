import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";

const PAGE_ROWS = 100;

/** Where a reader is in a list that runs from the newest backwards. Another search starts afresh. */
export function usePages(query: object) {
  const search = JSON.stringify(query);
  /** Where each page after the first begins. */
  const turned = useSignal({ search, starts: [] as number[] });
  const starts = turned.value.search === search ? turned.value.starts : [];
  return {
    starts,
    /** One more row than is shown tells whether there is another page. */
    page: { before: starts.at(-1), limit: PAGE_ROWS + 1 },
    shown: <T,>(rows: T[] | null | undefined) => rows?.slice(0, PAGE_ROWS) ?? [],
    turn(starts: number[]) {
      turned.value = { search, starts };
    },
  };
}

interface Props {
  pages: ReturnType<typeof usePages>;
  rows: { id: number }[] | null | undefined;
  failed?: boolean;
  loading?: boolean;
}

export function Pager({ pages, rows, failed, loading }: Props) {
  const { starts } = pages;
  const last = rows && rows.length > PAGE_ROWS ? rows[PAGE_ROWS - 1] : undefined;
  const turn = (starts: number[]) => loading || pages.turn(starts);
  return (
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
  );
}
