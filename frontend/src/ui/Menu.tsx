import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A button that drops a list of links or buttons. Any click, or Escape, closes it. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }) {
  const ref = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const stop = new AbortController();
    const close = (wanted: boolean) => wanted && ref.current?.removeAttribute("open");
    addEventListener("click", (event) => close(event.target !== ref.current?.firstChild), stop);
    addEventListener("keydown", (event) => close(event.key === "Escape"), stop);
    return () => stop.abort();
  }, []);
  return (
    <details class="menu" ref={ref}>
      <summary>{label}</summary>
      <div class="panel">{children}</div>
    </details>
  );
}
