import { useLayoutEffect, useRef } from "preact/hooks";
import { t, term } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Route } from "../../shared/interlocking.ts";
import { wantedBy } from "../states.ts";
import type { Start } from "./offer.ts";

interface Props {
  frame: Frame;
  start: Start;
  routes: Route[];
  onPreview(route: Route): void;
  onPick(route: Route | null): void;
}

/** The exits of the routes from a signal. They can also be clicked on the diagram. */
export function ExitBar({ frame, start, routes, onPreview, onPick }: Props) {
  const bar = useRef<HTMLElement>(null);
  useLayoutEffect(() => bar.current?.querySelector("button")?.focus(), [start]);
  const title = t("track.pick_exit", {
    kind: t(`track_route.${start.kind}`),
    signal: start.signal,
  });
  const via = ({ exit, switches }: Route) => {
    if (routes.filter((other) => other.exit === exit).length < 2) return "";
    const reversed = Object.keys(switches).filter((id) => switches[id] === "reverse");
    return reversed.length ? `${reversed.join(", ")} ${term("value", "reverse")}` : "";
  };
  const wanted = ({ id }: Route) => {
    const train = wantedBy(frame, id);
    return train && <small class="caution">{t("track.wanted", { train })}</small>;
  };
  return (
    <section ref={bar} class="panel exit-bar" aria-label={title}>
      <strong>{title}</strong>
      {routes.map((route) => (
        <button
          key={route.id}
          type="button"
          onFocus={() => onPreview(route)}
          onPointerEnter={() => onPreview(route)}
          onClick={() => onPick(route)}
        >
          {route.exit} <small class="muted">{via(route)}</small> {wanted(route)}
        </button>
      ))}
      <button type="button" class="muted" onClick={() => onPick(null)}>
        {t("app.cancel")}
      </button>
    </section>
  );
}
