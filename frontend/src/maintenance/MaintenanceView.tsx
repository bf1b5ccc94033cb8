import { useComputed } from "@preact/signals";
import { type Key, t } from "../i18n/index.ts";
import { useParameter } from "../ui/address.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { type Overview, UNFINISHED } from "./api.ts";
import { pathOf, useBooks } from "./books.ts";
import { ReliabilityTab } from "./Figures.tsx";
import { Handovers, LogTab } from "./LogTab.tsx";
import { OrdersTab } from "./OrdersTab.tsx";
import { PlansTab } from "./PlansTab.tsx";
import { Waiting } from "./parts.tsx";
import { ReportTab } from "./ReportTab.tsx";
import { SparesTab } from "./SparesTab.tsx";
import { TrainsOut } from "./TrainsOut.tsx";
import "./maintenance.css";

const OTHER_TABS = {
  inspections: PlansTab,
  log: LogTab,
  spares: SparesTab,
  reliability: ReliabilityTab,
  reports: ReportTab,
};
type OtherTab = keyof typeof OTHER_TABS;
const NAMES = Object.keys(OTHER_TABS) as OtherTab[];

function Headline({ overview }: { overview: Overview }) {
  const figures: [Key, count: number, urgent?: boolean][] = [
    ...UNFINISHED.map((state): [Key, number, boolean] => [
      `order_state.${state}`,
      overview.orders[state],
      state === "open",
    ]),
    ["upkeep.inspections_due", overview.inspections_due],
    ["upkeep.spares_low", overview.spares_low, true],
  ];
  return (
    <dl class="tallies">
      {figures.map(([name, count, urgent]) => (
        <div key={name}>
          <dt class="muted">{t(name)}</dt>
          <dd class={urgent && count ? "caution" : ""}>{count}</dd>
        </div>
      ))}
    </dl>
  );
}

function Books({ desk, line }: ScreenProps) {
  const tab = useParameter("tab", NAMES);
  const order = useParameter("order");
  const asset = useParameter("asset");
  const { value: overview, refusal, lagging } = useBooks<Overview>(pathOf(desk.feed.twin, ""));
  if (!overview) return <Waiting refusal={refusal} />;
  const showOrder = (id: number) => {
    order.value = `${id}`;
    tab.value = "";
  };
  const props = { desk, line, overview, asset, showOrder };
  const Other = OTHER_TABS[tab.value as OtherTab];
  return (
    <main class="column upkeep">
      <nav class="toolbar">
        <Choices
          label={t("view.maintenance")}
          options={[
            ["", t("upkeep_tab.orders")],
            ...NAMES.map((name) => [name, t(`upkeep_tab.${name}`)] as const),
          ]}
          value={tab.value}
          onChoose={setter(tab)}
        />
        <p class="grow caution" role="status">
          {lagging && t("records.failed")}
        </p>
        <Headline overview={overview} />
      </nav>
      <Handovers {...props} />
      <TrainsOut desk={desk} />
      {Other ? <Other {...props} /> : <OrdersTab {...props} chosen={order} />}
    </main>
  );
}

export function MaintenanceView({ desk, line }: ScreenProps) {
  const source = useComputed(() => desk.feed.frame.value?.sandbox?.source).value;
  if (!source) return <Books desk={desk} line={line} />;
  return (
    <main class="blank muted upkeep">
      {t("upkeep.sandbox")} <a href={addressOf(source, "/maintenance")}>{t("upkeep.to_source")}</a>
    </main>
  );
}
