import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { parseSubject } from "../shared/selection.ts";
import { Fixtures } from "./drawing/Fixtures.tsx";
import { Exits, Selected } from "./drawing/Highlights.tsx";
import { Installations } from "./drawing/Installations.tsx";
import { Bands, SectionPlates } from "./drawing/Restrictions.tsx";
import { Signals } from "./drawing/Signals.tsx";
import { Stations } from "./drawing/Stations.tsx";
import { Tracks } from "./drawing/Tracks.tsx";
import { Authorities, CouplingRoutes, Trains } from "./drawing/Trains.tsx";
import { titleOf } from "./facts.ts";
import { press } from "./keys.ts";
import type { Workstation } from "./workstation.ts";
import "./drawing/ink.css";

function dataOf({ target }: Event, name: string): string | null {
  return (target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? null;
}

/** The diagram itself. */
export function Canvas({ station, frame }: { station: Workstation; frame: Frame }) {
  const { desk, chart, camera } = station;
  const svg = useRef<SVGSVGElement>(null);
  const host = useRef<HTMLDivElement>(null);
  const selection = desk.selection.value;
  useLayoutEffect(() => {
    const detach = camera.attach(svg.current as SVGSVGElement);
    const at = station.selected();
    if (at) camera.closeIn(at);
    return detach;
  }, [camera]);
  useLayoutEffect(() => {
    const at = station.selected();
    if (at && !station.menu.peek()) camera.reveal(at);
  }, [selection]);

  const routeOf = (event: Event) =>
    station.routes.peek().find(({ id }) => id === dataOf(event, "route")) ?? null;
  const onClick = (event: MouseEvent) => {
    if (station.start.peek()) station.finishRoute(routeOf(event));
    else desk.selection.value = parseSubject(dataOf(event, "subject"));
  };
  const onContextMenu = (event: MouseEvent) => {
    event.preventDefault();
    camera.focus();
    station.openMenu(parseSubject(dataOf(event, "subject")), [event.clientX, event.clientY]);
  };
  const onPointerOver = (event: PointerEvent) => {
    const subject = parseSubject(dataOf(event, "subject"));
    if (host.current) host.current.title = subject ? titleOf(chart.line, subject) : "";
    station.preview.value = routeOf(event) ?? station.preview.peek();
  };
  const layer = { chart, frame };
  return (
    <div class="canvas" ref={host}>
      <svg
        ref={svg}
        class={camera.detailed.value ? "ink detailed" : "ink"}
        role="application"
        tabindex={0}
        aria-label={t("view.diagram")}
        aria-description={t("track.keys")}
        onClick={onClick}
        onContextMenu={onContextMenu}
        onPointerOver={onPointerOver}
        onKeyDown={(event) => press(station, frame, event) && event.preventDefault()}
      >
        <g transform={camera.transform}>
          <Selected {...layer} selection={selection} />
          <Bands {...layer} />
          <CouplingRoutes {...layer} />
          <Authorities {...layer} selection={selection} />
          <Tracks {...layer} />
          <Fixtures chart={chart} />
          <Stations {...layer} />
          <Signals {...layer} />
          <Installations {...layer} />
          <SectionPlates {...layer} />
          <Trains {...layer} selection={selection} />
          {station.start.value && (
            <Exits {...layer} routes={station.routes.value} preview={station.preview.value} />
          )}
        </g>
      </svg>
      <p class="spoken" aria-live="polite">
        {selection && titleOf(chart.line, selection)}
      </p>
    </div>
  );
}
