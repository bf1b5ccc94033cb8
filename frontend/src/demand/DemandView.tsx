import { useEffect, useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { useParameter } from "../ui/address.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { DemandsTab } from "./DemandsTab.tsx";
import { NowTab } from "./NowTab.tsx";
import { ProposalsTab } from "./ProposalsTab.tsx";
import { Study } from "./study.ts";
import "./demand.css";

const TABS = { now: NowTab, demands: DemandsTab, proposals: ProposalsTab };
type Tab = keyof typeof TABS;
const NAMES = Object.keys(TABS) as Tab[];

export function DemandView({ desk, line }: ScreenProps) {
  const study = useMemo(() => new Study(desk, line), [line]);
  useEffect(() => study.start(), [study]);
  const wanted = useParameter("tab", NAMES);
  const tab = (wanted.value || "now") as Tab;
  const Content = TABS[tab];
  return (
    <main class="column demand-view">
      <div class="toolbar">
        <Choices
          label={t("view.demand")}
          options={NAMES.map((name) => [name, t(`demand.tab_${name}`)] as const)}
          value={tab}
          onChoose={setter(wanted)}
        />
        <p class="grow muted in-force">{t("demand.in_force", { name: study.inForceName })}</p>
      </div>
      <Content study={study} />
      {study.dialog.value}
    </main>
  );
}
