import { useComputed, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import { useCoverage } from "../shared/coverage.ts";
import { type Desk, subjectOf } from "../shared/desk.ts";
import type { Alarm } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { AlarmList } from "../ui/AlarmList.tsx";
import { Banners } from "../ui/Banners.tsx";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import { TopBar } from "../ui/TopBar.tsx";
import { addressOf } from "../ui/Views.tsx";
import type { NetworkHealth } from "./api.ts";
import { ElementDialog } from "./ElementDialog.tsx";
import { FaultDialog } from "./FaultDialog.tsx";
import { FaultList } from "./FaultList.tsx";
import { Headline } from "./Headline.tsx";
import { CellTable, SliceTable, TrainTable } from "./HealthTables.tsx";
import { HistoryTab } from "./HistoryTab.tsx";
import { MeasuredTab } from "./MeasuredTab.tsx";
import { usePolled } from "./polling.ts";
import { ReportTab } from "./ReportTab.tsx";
import { SignalChart, SignalTab } from "./SignalCharts.tsx";
import { Topology } from "./Topology.tsx";
import { Chainage } from "./ways.ts";
import "../ui/workspace.css";
import "./network.css";

const POLL_MS = 1000;
const TABS = [
  "topology",
  "cells",
  "slices",
  "trains",
  "signal",
  "history",
  "report",
  "measured",
] as const;
type Tab = (typeof TABS)[number];

interface Props {
  desk: Desk;
  line: Line;
}

function Alarms({ desk, line, follow }: Props & { follow(alarm: Alarm): (() => void) | null }) {
  return <AlarmList line={line} alarms={desk.feed.frame.value?.alarms ?? []} follow={follow} />;
}

function Network({ desk, line }: Props) {
  const { feed } = desk;
  const { twin } = feed;
  const wanted = useMemo(() => new URLSearchParams(location.search).get("show"), []);
  const tab = useSignal<Tab>(wanted === line.id ? "trains" : "topology");
  /** The id of the element that has its dialog open. */
  const opened = useSignal(wanted);
  const adding = useSignal<{ train?: string } | null>(null);
  const { value: health, lagging } = usePolled(
    () => get<NetworkHealth>(feed.pathOf("network")),
    POLL_MS,
    feed.cut.value,
  );
  const segments = useCoverage(feed, useComputed(() => feed.frame.value !== null).value);
  const chainage = useMemo(() => segments && new Chainage(line, segments), [segments !== null]);
  const loading = <p class="blank muted">{t(lagging ? "net.lagging" : "app.loading")}</p>;
  if (!health) return loading;

  const visit = (id: string) => location.assign(addressOf(twin, "", { show: id }));
  const onOpen = (id: string) => {
    if (health.elements.some((element) => element.id === id)) opened.value = id;
    else if (desk.may("radio.train_failure") && feed.live.value) adding.value = { train: id };
    else visit(id);
  };
  const follow = ({ subject }: Alarm) => {
    if (health.elements.some(({ id }) => id === subject)) return () => onOpen(subject);
    if (subject === line.id) return () => setter(tab)("trains");
    return subjectOf(line, subject) && (() => visit(subject));
  };
  // Measurements are of the twin's own line.
  const tabs = TABS.filter((name) => name !== "measured" || !line.recorded);
  const shared = { line, health, onOpen };
  const pages: Record<Tab, () => ComponentChildren> = {
    topology: () =>
      segments &&
      chainage && (
        <>
          <Topology {...shared} feed={feed} chainage={chainage} />
          <SignalChart line={line} segments={segments} way={chainage.ways[0]} measure="rsrp_dbm" />
        </>
      ),
    cells: () => <CellTable {...shared} />,
    slices: () => <SliceTable {...shared} />,
    trains: () => <TrainTable {...shared} />,
    signal: () =>
      segments && chainage && <SignalTab line={line} segments={segments} ways={chainage.ways} />,
    history: () => <HistoryTab feed={feed} health={health} />,
    report: () => <ReportTab twin={twin} line={line} />,
    measured: () => <MeasuredTab desk={desk} line={line} />,
  };
  const element = health.elements.find(({ id }) => id === opened.value);
  return (
    <main class={`split network-view${feed.live.value && !lagging ? "" : " is-stale"}`}>
      <div class="column">
        <Headline health={health} />
        <nav class="toolbar">
          <Choices
            label={t("net.sections")}
            options={tabs.map((name) => [name, t(`section.${name}`)] as const)}
            value={tab.value}
            onChoose={setter(tab)}
          />
          {feed.live.value && lagging ? (
            <p class="caution" role="alert">
              {t("net.lagging")}
            </p>
          ) : (
            <p class="muted">{t("net.all_simulated")}</p>
          )}
        </nav>
        <div key={tab.value} class={`page page-${tab.value}`}>
          {pages[tab.value]() ?? loading}
        </div>
      </div>
      <aside class="column">
        <FaultList desk={desk} line={line} health={health} onAdd={() => setter(adding)({})} />
        <Alarms desk={desk} line={line} follow={follow} />
      </aside>
      {element && (
        <ElementDialog {...{ desk, line, health, element }} onClose={() => setter(opened)(null)} />
      )}
      {adding.value && (
        <FaultDialog
          {...{ desk, line, health }}
          {...adding.value}
          onClose={() => setter(adding)(null)}
        />
      )}
    </main>
  );
}

export function NetworkView({ desk }: { desk: Desk }) {
  const line = desk.feed.line.value;
  // Another line starts the page afresh.
  const key = useMemo(() => Symbol(), [line]);
  return (
    <div class="workspace">
      <TopBar desk={desk} />
      {line ? (
        <Network key={key} desk={desk} line={line} />
      ) : (
        <p class="blank muted">{t("app.loading")}</p>
      )}
      <Banners desk={desk} />
    </div>
  );
}
