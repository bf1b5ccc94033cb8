import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { AdvicePrompt } from "../advice/AdvicePrompt.tsx";
import { t } from "../i18n/index.ts";
import { placeOf } from "../shared/alarms.ts";
import type { Alarm, Frame } from "../shared/frame.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Canvas } from "./Canvas.tsx";
import { Chart } from "./chart.ts";
import { Commanding } from "./commands/Commanding.tsx";
import { ExitBar } from "./commands/ExitBar.tsx";
import { InForce } from "./commands/InForce.tsx";
import { Legend } from "./drawing/Legend.tsx";
import { Inspector } from "./Inspector.tsx";
import { Toolbar } from "./Toolbar.tsx";
import { Workstation } from "./workstation.ts";
import "./dispatch.css";

function Panels({ station, frame }: { station: Workstation; frame: Frame }) {
  const { desk, chart } = station;
  const { line, interlocking } = chart;
  const situation = { line, interlocking, frame };
  const legend = useSignal(false);
  const start = station.start.value;
  useEffect(() => {
    const cancel = ({ key }: KeyboardEvent) =>
      key === "Escape" && station.start.peek() && station.finishRoute(null);
    addEventListener("keydown", cancel);
    return () => removeEventListener("keydown", cancel);
  }, [station]);
  const follow = (alarm: Alarm) => {
    const subject = placeOf(line, alarm);
    return subject && subject.kind !== "site" ? () => station.show(subject) : null;
  };
  return (
    <main class="dispatch">
      <div class="column">
        <Toolbar station={station} frame={frame} legend={legend} />
        <div class="panel board">
          <Canvas station={station} frame={frame} />
          {start && (
            <ExitBar
              frame={frame}
              start={start}
              routes={station.routes.value}
              onPreview={setter(station.preview)}
              onPick={(route) => station.finishRoute(route)}
            />
          )}
        </div>
        {legend.value && <Legend />}
      </div>
      <aside class="column">
        <AdvicePrompt desk={desk} line={line} />
        <Inspector station={station} situation={situation} />
        <InForce desk={desk} situation={situation} onShow={(subject) => station.show(subject)} />
        <AlarmList line={line} alarms={frame.alarms} follow={follow} />
      </aside>
      <Commanding commander={station} situation={situation} />
    </main>
  );
}

export function DispatchView({ desk, line }: ScreenProps) {
  const interlocking = useInterlocking(desk.feed.twin, line);
  const station = useMemo(
    () => interlocking && new Workstation(desk, new Chart(line, interlocking)),
    [line, interlocking],
  );
  const frame = desk.feed.frame.value;
  if (!station || !frame) return <p class="blank muted">{t("app.loading")}</p>;
  return <Panels station={station} frame={frame} />;
}
