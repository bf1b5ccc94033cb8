import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { Layout } from "../diagram/layout.ts";
import { Workspace } from "../diagram/Workspace.tsx";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { CalendarTab } from "./CalendarTab.tsx";
import { DraftActions } from "./DraftActions.tsx";
import { DraftList } from "./DraftList.tsx";
import { EditTab } from "./EditTab.tsx";
import { Planner, type Tab } from "./planner.ts";
import { RehearsalTab } from "./RehearsalTab.tsx";
import { RevisionsTab } from "./RevisionsTab.tsx";
import { SaveTrouble } from "./SaveState.tsx";
import { UploadDialog } from "./UploadDialog.tsx";
import "./plan.css";

const TABS: Tab[] = ["edit", "rehearsal", "revisions", "calendar"];

/** Takes a file dropped anywhere on the page. Returns whether one hovers over it. */
function useDrop(planner: Planner): boolean {
  const hovering = useSignal(false);
  useEffect(() => {
    const stop = new AbortController();
    const over = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      hovering.value = event.type === "dragover" && planner.mayPlan.value;
      const file = event.type === "drop" && planner.mayPlan.value && event.dataTransfer.files[0];
      if (file) planner.ask(<UploadDialog planner={planner} file={file} />);
    };
    for (const name of ["dragover", "dragleave", "drop"] as const)
      addEventListener(name, over, stop);
    return () => stop.abort();
  }, [planner]);
  return hovering.value;
}

function Content({ planner }: { planner: Planner }) {
  const editor = planner.editor.value;
  const tab = planner.tab.value;
  if (tab === "revisions") return <RevisionsTab planner={planner} />;
  if (tab === "calendar") return <CalendarTab planner={planner} />;
  if (!editor) {
    return (
      <p class="blank muted">
        {t(planner.drafts.value?.length === 0 ? "draft.none" : "app.loading")}
      </p>
    );
  }
  const DraftTab = tab === "edit" ? EditTab : RehearsalTab;
  return <DraftTab key={editor.id} planner={planner} editor={editor} />;
}

function Workbench({ desk, layout }: { desk: Desk; layout: Layout }) {
  const planner = useMemo(() => new Planner(desk, layout), [layout]);
  useEffect(() => planner.start(), [planner]);
  const dropping = useDrop(planner);
  const editor = planner.editor.value;
  const tab = planner.tab.value;
  return (
    <main class="workbench">
      <DraftList planner={planner} />
      <div class="column">
        <div class="toolbar head">
          <Choices
            label={t("tab.title")}
            options={TABS.map((name) => [name, t(`tab.${name}`)] as const)}
            value={tab}
            onChoose={(name) => {
              planner.tab.value = name;
              planner.news.value = null;
            }}
          />
          {editor && (tab === "edit" || tab === "rehearsal") && (
            <DraftActions planner={planner} editor={editor} />
          )}
        </div>
        {editor && <SaveTrouble planner={planner} editor={editor} />}
        {planner.news.value && (
          <div class="strip news">
            <p role="status">{planner.news.value()}</p>
            <button
              type="button"
              aria-label={t("app.close")}
              onClick={() => setter(planner.news)(null)}
            >
              <Icon name="close" />
            </button>
          </div>
        )}
        <Content planner={planner} />
      </div>
      {dropping && <p class="drop-zone">{t("upload.drop")}</p>}
      {planner.dialog.value}
    </main>
  );
}

export function PlanView({ desk }: { desk: Desk }) {
  return <Workspace desk={desk} Main={Workbench} />;
}
