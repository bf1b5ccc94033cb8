import { effect, untracked, useComputed, useSignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { inspect } from "../scene/inspect.ts";
import { WEBGL, webglSupport } from "../scene/renderer.ts";
import { CALM, Stage } from "../scene/stage.ts";
import { parseQuery } from "../scene/view.ts";
import { useCoverage } from "../shared/coverage.ts";
import type { Desk } from "../shared/desk.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import type { Line } from "../shared/line.ts";
import { byDefault, inScene, parseSubject } from "../shared/selection.ts";
import { FlatView } from "./FlatView.tsx";
import "./scene.css";

/** After a lost context the scene is built anew: soon, and less often while that keeps failing. */
const RETRY_MS = { first: 700, longest: 30_000 };

interface Props {
  desk: Desk;
  control: SceneControl;
  /** The part of the scene that no panel covers, if any does. */
  clearing?: RefObject<HTMLElement | null>;
}

/** Keeps the stage in step with the frames and the control. Returns how to stop. */
function connect(stage: Stage, { desk, control }: Props, line: Line): () => void {
  const stops = [
    effect(() => {
      const frame = desk.feed.frame.value;
      if (frame && desk.feed.line.peek() === line) stage.push(frame);
    }),
    effect(() => {
      stage.selection = inScene(line, desk.selection.value);
      stage.overlays = new Set(control.layers.value);
      stage.radio.masts = stage.overlays.has("masts");
      stage.radio.links = stage.overlays.has("links");
    }),
  ];
  const { camera, subject, pose } = control.viewpoint.peek();
  if (camera === "orbit" && !subject && !pose && CALM.matches) control.set({ camera: "overview" });
  const opening = stage.show(control.viewpoint.peek());
  control.set(opening);
  if (!subject && !desk.selection.peek()) control.mark(byDefault(parseSubject(opening.subject)));
  stops.push(
    effect(() => {
      const wanted = control.viewpoint.value;
      untracked(() => control.set(stage.show(wanted)));
    }),
  );
  Object.assign(window, {
    beamtwinScene: () => ({ ...inspect(stage), view: control.view.peek() }),
    beamtwinShow(query: string) {
      const { view, problems } = parseQuery(query);
      control.set(view);
      const shown = stage.show(control.viewpoint.peek(), true);
      control.mark(byDefault(parseSubject(shown.subject)));
      return problems;
    },
  });
  control.stage.value = stage;
  return () => {
    for (const stop of stops) stop();
    control.stage.value = null;
  };
}

function Solid(props: Props & { line: Line }) {
  const { desk, control, clearing, line } = props;
  const host = useRef<HTMLDivElement>(null);
  const losses = useSignal(0);
  const trouble = useSignal<"lost" | "failed" | null>(null);
  const wait = useRef(RETRY_MS.first);
  useEffect(() => {
    const element = host.current as HTMLElement;
    const builtMs = performance.now();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const retry = (why: "lost" | "failed") => {
      trouble.value = why;
      if (performance.now() - builtMs > RETRY_MS.longest) wait.current = RETRY_MS.first;
      timer = setTimeout(() => losses.value++, wait.current);
      wait.current = Math.min(2 * wait.current, RETRY_MS.longest);
    };
    if (losses.peek() && !webglSupport()) {
      retry("failed");
      return () => clearTimeout(timer);
    }
    trouble.value = null;
    const stage = new Stage(element, line, {
      software: WEBGL === "software",
      quality: new URLSearchParams(location.search).get("quality"),
      clearing: clearing?.current ?? element,
      onPick: (subject) => control.pick(subject),
      onMove: (viewpoint, byUser) => (byUser ? control.choose(viewpoint) : control.set(viewpoint)),
      onLost: () => retry("lost"),
    });
    const disconnect = connect(stage, props, line);
    return () => {
      clearTimeout(timer);
      disconnect();
      stage.dispose();
    };
  }, [line, losses.value]);

  const stage = control.stage.value;
  const carrier = control.layers.value.includes("coverage") ? control.carrier.value : null;
  const segments = useCoverage(desk.feed, carrier !== null);
  const areas = useInterlocking(desk.feed.twin, line)?.areas;
  useEffect(() => {
    if (!stage) return;
    stage.radio.coverage = carrier && segments && { carrier, segments };
    stage.areas = areas;
  }, [stage, carrier, segments, areas]);
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keys move the camera */}
      <div class="scene" ref={host} role="application" tabIndex={0} aria-label={t("scene.title")} />
      {trouble.value === "failed" && <FlatView desk={desk} line={line} />}
      {trouble.value === "lost" && (
        <p class="panel scene-lost" role="status">
          {t("scene.lost")}
        </p>
      )}
    </>
  );
}

/** The line in 3D, or as a diagram without WebGL. It fills its nearest positioned ancestor. */
export function SceneView(props: Props) {
  const { feed } = props.desk;
  const line = useComputed(() => feed.frame.value && feed.line.value).value;
  if (!line) return null;
  return WEBGL ? <Solid {...props} line={line} /> : <FlatView desk={props.desk} line={line} />;
}
