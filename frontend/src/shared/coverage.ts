import { useComputed } from "@preact/signals";
import { useRef } from "preact/hooks";
import { get } from "./api.ts";
import type { Feed } from "./feed.ts";
import { useLoaded } from "./loading.ts";
import type { SegmentSignal } from "./radio.ts";

interface Coverage {
  failed: string[];
  segments: SegmentSignal[];
}

function keyOf(failed: string[]): string {
  return JSON.stringify(failed.toSorted());
}

/** The signal with the present failures. Until that has come, the one before it stays. */
export function useCoverage(feed: Feed, wanted = true): SegmentSignal[] | null {
  const line = feed.line.value;
  const failed = useComputed(() => keyOf(feed.frame.value?.radio_failed ?? [])).value;
  const load = async () => {
    const answer = await get<Coverage>(feed.pathOf("network/coverage"));
    if (keyOf(answer.failed) !== failed) throw new Error("The coverage is of another moment");
    return { line, segments: answer.segments };
  };
  const loaded = useLoaded(() => (wanted ? load() : null), [line?.id, line?.cells, failed, wanted]);
  const last = useRef(loaded);
  last.current = wanted ? (loaded ?? last.current) : null;
  return last.current?.line?.id === line?.id ? (last.current?.segments ?? null) : null;
}
