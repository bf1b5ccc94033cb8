import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { placeOf } from "../shared/alarms.ts";
import type { Alarm, Frame } from "../shared/frame.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import type { Subject } from "../shared/selection.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Canvas } from "./Canvas.tsx";
import { Chart } from "./chart.ts";
import { ArgumentDialog } from "./commands/ArgumentDialog.tsx";
import { CommandMenu } from "./commands/CommandMenu.tsx";
import { ExitBar } from "./commands/ExitBar.tsx";
import { InForce } from "./commands/InForce.tsx";
import { menuOf } from "./commands/menus.ts";
import { Legend } from "./drawing/Legend.tsx";
import { type Situation, titleOf } from "./facts.ts";
import { Inspector } from "./Inspector.tsx";
import { Toolbar } from "./Toolbar.tsx";
import { Workstation } from "./workstation.ts";
import "./dispatch.css";

/** The menu or the dialog that is open. */
function Commanding({ station, situation }: { station: Workstation; situation: Situation }) {
  const { desk } = station;
  const [menu, asking] = [station.menu.value, station.asking.value];
  // What a menu offers must not change under the pointer.
  const groups = useMemo(
    () => menu && menuOf(situation, menu.subject, (kind) => desk.may(kind)),
    [menu],
  );
  const title = (subject: Subject | null) =>
    subject ? titleOf(situation.line, subject) : t("track.line");
  return (
    <>
      {menu && groups && (
        <CommandMenu
          title={title(menu.subject)}
          at={menu.at}
          groups={groups}
          disabled={!desk.feed.live.value}
          onChoose={(offer) => station.take(menu.subject, offer)}
          onClose={() => setter(station.menu)(null)}
        />
      )}
      {asking && (
        <ArgumentDialog
          desk={desk}
          line={situation.line}
          title={title(asking.subject)}
          action={asking.text}
          form={asking.form}
          onClose={() => setter(station.asking)(null)}
        />
      )}
    </>
  );
}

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
        <Inspector station={station} situation={situation} />
        <InForce desk={desk} situation={situation} onShow={(subject) => station.show(subject)} />
        <AlarmList line={line} alarms={frame.alarms} follow={follow} />
      </aside>
      <Commanding station={station} situation={situation} />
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
