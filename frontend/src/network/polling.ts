import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

/** An answer older than this many periods, and the slack, is stale. */
const PERIODS = 3;
const SLACK_MS = 2000;

/**
 * Asks again a period after each answer or failure. `load` is given the last answer,
 * or null once `key` has changed, which also makes it ask at once.
 */
export function usePolled<T>(
  load: (last: T | null) => Promise<T>,
  periodMs: number,
  key?: string,
): { value: T | null; lagging: boolean } {
  const value = useSignal<T | null>(null);
  const lagging = useSignal(false);
  useEffect(() => {
    let wanted = true;
    let last: T | null = null;
    let overdue: ReturnType<typeof setTimeout> | undefined;
    const expectMore = () => {
      clearTimeout(overdue);
      lagging.value = false;
      overdue = setTimeout(
        () => {
          lagging.value = true;
        },
        PERIODS * periodMs + SLACK_MS,
      );
    };
    const ask = async () => {
      if (!wanted) return;
      const answer = await load(last).catch(() => null);
      if (answer && wanted) {
        last = answer;
        value.value = answer;
        expectMore();
      }
      setTimeout(ask, periodMs);
    };
    expectMore();
    void ask();
    return () => {
      wanted = false;
      clearTimeout(overdue);
    };
  }, [key]);
  return { value: value.value, lagging: lagging.value };
}
