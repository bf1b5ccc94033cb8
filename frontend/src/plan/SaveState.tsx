/** Whether a draft is saved, and the ways out when it cannot be. */

import { t } from "../i18n/index.ts";
import { ApiError } from "../shared/api.ts";
import { failureText } from "../shared/wording.ts";
import { DifferenceTable } from "./DifferenceTable.tsx";
import { NewDraftDialog } from "./DraftDialogs.tsx";
import type { Editor } from "./editor.ts";
import type { DraftProps } from "./planner.ts";

export function SaveState({ editor }: { editor: Editor }) {
  const { unsaved, clash, failure } = editor.saver;
  const state = !unsaved.value.size ? "saved" : clash.value || failure.value ? "unsaved" : "saving";
  return (
    <p class={`save-state grow ${state === "unsaved" ? "error" : "muted"}`}>{t(`save.${state}`)}</p>
  );
}

export function SaveTrouble({ planner, editor }: DraftProps) {
  const { saver, history } = editor;
  const clash = saver.clash.value;
  const error = saver.failure.value;
  if (clash) {
    const pairs = clash.ids.map((id) => ({
      id,
      before: saver.saved.value.get(id),
      after: history.trips.value.get(id),
    }));
    return (
      <div class="strip trouble clash">
        <p role="alert">{t("save.clash", { user: clash.by, count: clash.ids.length })}</p>
        <button type="button" onClick={() => saver.settle("theirs")}>
          {t("save.take_theirs")}
        </button>
        <button type="button" onClick={() => saver.settle("mine")}>
          {t("save.keep_mine")}
        </button>
        <DifferenceTable
          network={editor.layout.network}
          pairs={pairs}
          names={[t("save.theirs"), t("save.mine")]}
          onPick={(id) => editor.show([id])}
        />
      </div>
    );
  }
  const refused = error instanceof ApiError && error.status < 500;
  if (!error || !(refused || saver.unsaved.value.size)) return null;
  return (
    <div class="strip trouble">
      <p role="alert">
        {saver.unsaved.value.size > 0 && `${t("save.failed")} `}
        {refused ? failureText(planner.line, error) : t("save.retrying")}
      </p>
      <button type="button" onClick={() => saver.save()}>
        {t("save.retry")}
      </button>
      {refused && planner.mayPlan.value && (
        <button
          type="button"
          onClick={() => planner.ask(<NewDraftDialog planner={planner} copyOf={editor} />)}
        >
          {t("draft.copy")}
        </button>
      )}
    </div>
  );
}
