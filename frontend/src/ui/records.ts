/** Reads a twin's lists of records, which run from the newest backwards. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { get } from "../shared/api.ts";

const REFRESH_MS = 2000;
/** Lets the user finish a word before the server is asked. */
const TYPING_MS = 200;

export type Query = Record<string, string | number | undefined>;

/** The records that match, kept fresh. Those of the last query stay until the new ones come. */
export function useRecords<T>(twin: string, list: "alarms" | "commands" | "events", query: Query) {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, `${value}`]] : [],
  );
  const path = `twins/${encodeURIComponent(twin)}/${list}?${new URLSearchParams(given)}`;
  const state = useSignal<{ path?: string; rows?: T[]; failed?: boolean }>({});
  useEffect(() => {
    let wanted = true;
    const ask = async () => {
      const rows = await get<T[]>(path).catch(() => null);
      if (!wanted) return;
      const kept = state.value.path === path ? state.value.rows : undefined;
      state.value = { path, rows: rows ?? kept, failed: !rows };
      timer = setTimeout(ask, REFRESH_MS);
    };
    let timer = setTimeout(ask, state.value.path ? TYPING_MS : 0);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path]);
  const { rows, failed } = state.value;
  return { rows, failed, loading: state.value.path !== path };
}
