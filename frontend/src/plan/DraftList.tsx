import { t } from "../i18n/index.ts";
import { momentText } from "../shared/wording.ts";
import { FileButton } from "../ui/FileButton.tsx";
import type { DraftSummary } from "./api.ts";
import { NewDraftDialog } from "./DraftDialogs.tsx";
import type { Planner } from "./planner.ts";
import { UploadDialog } from "./UploadDialog.tsx";

function Item({ planner, draft }: { planner: Planner; draft: DraftSummary }) {
  const current = planner.editor.value?.id === draft.id;
  const editor = planner.editors.get(draft.id);
  const stuck =
    editor?.saver.unsaved.value.size && (editor.saver.clash.value || editor.saver.failure.value);
  const open = () => {
    if (planner.tab.value !== "rehearsal") planner.tab.value = "edit";
    planner.news.value = null;
    void planner.open(draft.id);
  };
  return (
    <li>
      <button type="button" aria-current={current} title={draft.name} onClick={open}>
        <strong>{draft.name}</strong>
        <span class="muted">
          {t("trip.count", {
            count: current ? (editor?.trips.value.length ?? 0) : draft.trip_count,
          })}
          {draft.revision !== null && ` · ${t("draft.published", { number: draft.revision })}`}
        </span>
        <span class="muted">
          {[momentText(draft.updated_at), draft.updated_by].filter(Boolean).join(" · ")}
        </span>
        {stuck ? <span class="error">{t("save.unsaved")}</span> : null}
      </button>
    </li>
  );
}

export function DraftList({ planner }: { planner: Planner }) {
  return (
    <section class="panel listing drafts" aria-label={t("draft.title")}>
      <header>
        <h2>{t("draft.title")}</h2>
        {planner.mayPlan.value && (
          <button type="button" onClick={() => planner.ask(<NewDraftDialog planner={planner} />)}>
            {t("draft.new")}
          </button>
        )}
      </header>
      <ul class="scroll cards">
        {planner.drafts.value?.map((draft) => (
          <Item key={draft.id} planner={planner} draft={draft} />
        ))}
      </ul>
      {planner.mayPlan.value && (
        <FileButton
          class="upload"
          onPick={(file) => planner.ask(<UploadDialog planner={planner} file={file} />)}
        >
          <strong>{t("upload.title")}</strong>
          <span class="muted">{t("upload.hint")}</span>
        </FileButton>
      )}
    </section>
  );
}
