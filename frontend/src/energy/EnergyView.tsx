import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { get } from "../shared/api.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Headline, Overview, SupplyTable, TrainTable } from "./Accounts.tsx";
import type { Report } from "./api.ts";
import type { Reading } from "./figures.ts";
import { SavingTab } from "./SavingTab.tsx";
import "./energy.css";

const POLL_MS = 1000;
const MOST_READINGS = 300;
/** A longer step of the clock is a jump, which no line of the chart may bridge. */
const JUMP_S = 600;
const TABS = ["overview", "supplies", "trains", "saving"] as const;

interface Followed {
  report: Report;
  readings: Reading[];
}

async function follow(twin: string, last: Followed | null): Promise<Followed> {
  const report = await get<Report>(`twins/${encodeURIComponent(twin)}/energy`);
  const step_s = last?.report.day === report.day ? report.t - last.report.t : -1;
  if (last && step_s === 0) return { report, readings: last.readings };
  const kept = last && step_s > 0 && step_s < JUMP_S ? last.readings.slice(1 - MOST_READINGS) : [];
  return { report, readings: [...kept, { t: report.t, power_kw: report.power_kw }] };
}

export function EnergyView({ desk, line }: ScreenProps) {
  const { twin, live } = desk.feed;
  const tab = useSignal<(typeof TABS)[number]>("overview");
  const { value, lagging } = usePolled<Followed>((last) => follow(twin, last), POLL_MS);
  const Accounts = { overview: Overview, supplies: SupplyTable, trains: TrainTable };
  const Shown = tab.value === "saving" ? null : Accounts[tab.value];
  return (
    <main class={`column energy-view${lagging || !live.value ? " lagging" : ""}`}>
      {value && <Headline report={value.report} />}
      <nav class="toolbar">
        <Choices
          label={t("energy.sections")}
          options={TABS.map((name) => [name, t(`energy_tab.${name}`)] as const)}
          value={tab.value}
          onChoose={setter(tab)}
        />
        <p class={lagging ? "caution" : "muted"} role="status">
          {t(lagging ? "energy.lagging" : "energy.simulated")}
        </p>
      </nav>
      {!Shown && <SavingTab key={line.id} desk={desk} line={line} />}
      {Shown &&
        (value ? <Shown line={line} {...value} /> : <p class="blank muted">{t("app.loading")}</p>)}
    </main>
  );
}
