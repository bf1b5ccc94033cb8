/** Reads a twin's lists of records, which run from the newest backwards. */

import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { recordsAt } from "../replay/records.ts";
import { get } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { useDesk } from "./desk-context.ts";

const REFRESH_MS = 2000;
/** Lets the user finish a word before the server is asked. */
const TYPING_MS = 200;

type List = "alarms" | "commands" | "events";
export type Query = Record<string, string | number | undefined>;

/** The records that match, kept fresh. Those of the last query stay until the new ones come. */
export function useRecords<T>(twin: string, list: List, query: Query) {
  const player = useDesk().feed.replay.value;
  const present = useLiveRecords<T>(player ? null : twin, list, query);
  const events = useLoaded(
    () => (player && list === "events" ? get<object[]>(`${player.path}/events`) : null),
    [player?.path, list],
  );
  const frame = player?.frame.value;
  if (!player || !frame) return present;
  const all = list === "events" ? events : player[list].value;
  return { rows: all ? recordsAt<T>(all, frame, query) : undefined, failed: false, loading: !all };
}

function useLiveRecords<T>(twin: string | null, list: List, query: Query) {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, `${value}`]] : [],
  );
  const path = twin && `twins/${encodeURIComponent(twin)}/${list}?${new URLSearchParams(given)}`;
  const state = useSignal<{ path?: string | null; rows?: T[]; failed?: boolean }>({});
  useEffect(() => {
    if (!path) return;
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
