/** Reads and writes the twin's books. Whatever is on show is read again after each write. */

import { type Signal, signal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { usePolled } from "../network/polling.ts";
import { ApiError, get, send } from "../shared/api.ts";
import type { ScreenProps } from "../ui/Screen.tsx";
import type { Overview } from "./api.ts";

const POLL_MS = 2000;
const writes = signal(0);

type Query = Record<string, string | number | undefined>;

export interface TabProps extends ScreenProps {
  overview: Overview;
  /** The asset that the page is narrowed to, if any. */
  asset: Signal<string>;
  showOrder(id: number): void;
}

export function pathOf(twin: string, route: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, v]) => (v ? [[name, `${v}`]] : []));
  const search = `${new URLSearchParams(given)}`;
  return `twins/${encodeURIComponent(twin)}/maintenance${route}${search && `?${search}`}`;
}

/** The last answer stays until the next one comes. `refusal` is the server's, to this very path. */
export function useBooks<T>(path: string, periodMs = POLL_MS) {
  const read = () =>
    get<T>(path).then(
      (value) => ({ path, value, refusal: null }),
      (error) => {
        if (!(error instanceof ApiError && error.status < 500)) throw error;
        return { path, value: null, refusal: error };
      },
    );
  const { value, lagging } = usePolled<Awaited<ReturnType<typeof read>>>(
    read,
    periodMs,
    `${writes.value} ${path}`,
  );
  return {
    value: value?.value ?? null,
    refusal: value?.path === path ? value.refusal : null,
    lagging,
  };
}

export async function write<T>(twin: string, route: string, body?: object, method = "POST") {
  try {
    return (await (await send(method, pathOf(twin, route), body)).json()) as T;
  } finally {
    writes.value++;
  }
}

/**
 * For a dialog: its first try names the version that it opened on. Once the user has been told of
 * somebody else's change, the next try names the present one.
 */
export function useVersion(present: number) {
  const opened = useRef<number | null>(present);
  return (save: (version: number) => Promise<unknown>) =>
    save(opened.current ?? present).catch((error) => {
      if (error instanceof ApiError && error.by) opened.current = null;
      throw error;
    });
}
