import { effect, type Signal, untracked } from "@preact/signals";
import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { inspect } from "../scene/inspect.ts";
import { WEBGL } from "../scene/renderer.ts";
import { Stage } from "../scene/stage.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { byDefault, inScene, type Subject, subjectOf } from "../shared/selection.ts";

interface Props {
  desk: Desk;
  line: Line;
  /** Set while the scene is shown. */
  stage: Signal<Stage | null>;
  clearing: RefObject<HTMLElement | null>;
  onPick(subject: Subject): void;
}

export function SceneView({ desk, line, stage, clearing, onPick }: Props) {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!host.current || !clearing.current) return;
    const shown = new Stage(host.current, line, {
      software: WEBGL === "software",
      quality: new URLSearchParams(location.search).get("quality"),
      clearing: clearing.current,
      onPick,
    });
    const stop = [
      effect(() => {
        const frame = desk.feed.frame.value;
        if (frame && desk.feed.line.peek() === line) shown.push(frame);
      }),
    ];
    const wanted = new URLSearchParams(location.search).get("show");
    desk.selection.value ??= byDefault((wanted ? subjectOf(line, wanted) : null) ?? shown.star());
    if (!desk.selection.value) shown.show(null);
    stop.push(
      effect(() => {
        const subject = inScene(line, desk.selection.value);
        shown.selection = subject;
        if (subject) untracked(() => shown.show(subject));
      }),
    );
    stage.value = shown;
    Object.assign(window, { beamtwinScene: () => inspect(shown) });
    return () => {
      for (const each of stop) each();
      stage.value = null;
      shown.dispose();
    };
  }, [line]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keys move the camera
    <div class="scene" ref={host} role="application" tabIndex={0} aria-label={t("scene.title")} />
  );
}

export function CameraButtons({ desk, stage }: { desk: Desk; stage: Stage }) {
  const follow = () => {
    if (desk.selection.value?.kind === "train") stage.show(desk.selection.value);
    else desk.selection.value = stage.star();
  };
  return (
    <fieldset class="choices camera" aria-label={t("scene.camera")}>
      <button type="button" onClick={() => stage.show(null)}>
        {t("scene.overview")}
      </button>
      <button type="button" aria-pressed={stage.rig.following.value !== null} onClick={follow}>
        {t("scene.follow")}
      </button>
    </fieldset>
  );
}

export function NoWebGL() {
  return (
    <div class="panel message">
      <h2>{t("scene.no_webgl")}</h2>
      <p class="muted">{t("scene.no_webgl_hint")}</p>
    </div>
  );
}
