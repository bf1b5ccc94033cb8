import { useEffect, useMemo } from "preact/hooks";
import { Canvas } from "../dispatch/Canvas.tsx";
import { Chart } from "../dispatch/chart.ts";
import { Workstation } from "../dispatch/workstation.ts";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import type { Line } from "../shared/line.ts";

/** The track diagram, in the place of a scene that cannot be drawn. */
export function FlatView({ desk, line }: { desk: Desk; line: Line }) {
  const interlocking = useInterlocking(desk.feed.twin, line);
  const station = useMemo(
    () => interlocking && new Workstation(desk, new Chart(line, interlocking)),
    [line, interlocking],
  );
  const frame = desk.feed.frame.value;
  // As the scene's camera would, it goes to what is selected, and stays with a tour's train.
  useEffect(() => {
    const at = station?.selected();
    if (at) station?.camera.closeIn(at);
  }, [station, desk.selection.value]);
  useEffect(() => {
    const at = frame?.sandbox?.scenario && station?.selected();
    if (at) station?.camera.reveal(at);
  }, [station, frame]);
  return (
    <div class="flat-view">
      <div>{station && frame && <Canvas station={station} frame={frame} />}</div>
      <p class="muted">
        <strong>{t("scene.no_webgl")}</strong> {t("scene.no_webgl_hint")}
      </p>
    </div>
  );
}
