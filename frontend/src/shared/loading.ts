import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";

const RETRY_MS = 3000;

/** What `load` gives for these inputs, or null until then. It tries again after a failure. */
export function useLoaded<T>(load: () => Promise<T> | null, inputs: unknown[]): T | null {
  const key = JSON.stringify(inputs);
  const loaded = useSignal<{ key: string; value: T } | null>(null);
  useEffect(() => {
    let wanted = true;
    const attempt = () => {
      if (!wanted) return;
      load()?.then(
        (value) => {
          if (wanted) loaded.value = { key, value };
        },
        () => setTimeout(attempt, RETRY_MS),
      );
    };
    attempt();
    return () => {
      wanted = false;
    };
  }, [key]);
  return loaded.value?.key === key ? loaded.value.value : null;
}
