import { useMemo } from "preact/hooks";
import { get } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { type Hop, Network } from "../timetable/network.ts";
import { Layout } from "./layout.ts";

/** The line's shape, once its running times have come. */
export function useLayout(line: Line | null): Layout | null {
  const hops = useLoaded(
    () => line && get<Hop[]>(`lines/${encodeURIComponent(line.id)}/running-times`),
    [line?.id],
  );
  return useMemo(() => line && hops && new Layout(new Network(line, hops)), [line?.id, hops]);
}
