import { useSignal, useSignalEffect } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { CameraWall } from "../cameras/CameraWall.tsx";
import { t } from "../i18n/index.ts";
import { Caption, Story } from "../sandbox/Story.tsx";
import { SceneControl } from "../scene/control.ts";
import { placeOf } from "../shared/alarms.ts";
import type { Desk } from "../shared/desk.ts";
import type { Alarm } from "../shared/frame.ts";
import { inScene, type Subject, shareSelection } from "../shared/selection.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { Banners } from "../ui/Banners.tsx";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Indicators } from "../ui/Indicators.tsx";
import { TopBar } from "../ui/TopBar.tsx";
import { followAddress } from "./address.ts";
import { Details } from "./Details.tsx";
import { StationList, TrainList } from "./Lists.tsx";
import { Minimap } from "./Minimap.tsx";
import { SceneTools } from "./SceneTools.tsx";
import { SceneView } from "./SceneView.tsx";
import "./live.css";

/** On a wide screen all panels show at once. On a narrow one, tabs choose between them. */
type Tab = "checks" | "trains" | "stations" | "details" | "alarms";

export function LiveView({ desk }: { desk: Desk }) {
  const control = useMemo(() => new SceneControl(desk.selection), [desk]);
  const tab = useSignal<Tab>("details");
  const list = useSignal<Tab | null>(null);
  const folded = useSignal(false);
  const clearing = useRef<HTMLDivElement>(null);
  const line = desk.feed.line.value;
  const frame = desk.feed.frame.value;
  const scenario = frame?.sandbox?.scenario;
  const listTabs: Tab[] = scenario ? ["checks", "trains", "stations"] : ["trains", "stations"];
  const listed = list.value ?? (scenario ? "checks" : "trains");
  useLayoutEffect(() => shareSelection(desk.feed.twin, desk.selection), []);
  useLayoutEffect(() => followAddress(control, desk), []);
  useSignalEffect(() => {
    if (desk.selection.value) tab.value = "details";
  });

  const select = (subject: Subject) => control.pick(subject);
  const follow = (alarm: Alarm) => {
    const subject = line && placeOf(line, alarm);
    return subject && (() => select(subject));
  };
  const tabs = (names: Tab[], value: Tab) => {
    const count = frame?.alarms.length;
    const text = (name: Tab) =>
      t(`panel.${name}`) + (name === "alarms" && count ? ` (${count})` : "");
    const choose = (name: Tab) => {
      tab.value = name;
      folded.value = false;
      if (listTabs.includes(name)) list.value = name;
    };
    return (
      <Choices
        label={t("panel.title")}
        options={names.map((name) => [name, text(name)] as const)}
        value={value}
        onChoose={choose}
      />
    );
  };
  const List = listed === "trains" ? TrainList : StationList;

  return (
    <div
      class={`live-view${desk.feed.live.value ? "" : " is-stale"}`}
      data-tab={tab.value}
      data-folded={folded.value}
    >
      <TopBar desk={desk} />
      <main>
        <SceneView desk={desk} control={control} clearing={clearing} />
        <div class="clearing" ref={clearing}>
          <Banners desk={desk} />
          {line && frame && <CameraWall desk={desk} line={line} frame={frame} most={3} />}
          {!frame && <p class="message muted">{t("feed.connecting")}…</p>}
          {frame && <Caption frame={frame} />}
          <Minimap control={control} />
          <SceneTools desk={desk} control={control} />
        </div>
        {line && frame && (
          <>
            <nav class={`tabs${frame.alarms.length ? " alarmed" : ""}`}>
              {tabs([...listTabs, "details", "alarms"], tab.value)}
              <button
                type="button"
                aria-label={t("panel.fold")}
                aria-pressed={folded.value}
                onClick={() => setter(folded)(!folded.value)}
              >
                <Icon name="enlarge" />
              </button>
            </nav>
            <section class="panel lists" aria-label={t(`panel.${listed}`)}>
              {tabs(listTabs, listed)}
              {scenario && listed === "checks" ? (
                <Story scenario={scenario} />
              ) : (
                <List
                  line={line}
                  frame={frame}
                  selection={inScene(line, desk.selection.value)}
                  onSelect={select}
                />
              )}
            </section>
            <div class="side">
              <Details desk={desk} line={line} frame={frame} onSelect={select} />
              <AlarmList line={line} alarms={frame.alarms} follow={follow} />
            </div>
            <Indicators frame={frame} />
          </>
        )}
      </main>
    </div>
  );
}
