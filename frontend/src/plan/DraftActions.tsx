import { t } from "../i18n/index.ts";
import { Menu } from "../ui/Menu.tsx";
import { DeleteDialog, NewDraftDialog, RenameDialog } from "./DraftDialogs.tsx";
import { ExportMenu } from "./ExportMenu.tsx";
import { PublishDialog } from "./PublishDialogs.tsx";
import type { DraftProps } from "./planner.ts";
import { SaveState } from "./SaveState.tsx";

export function DraftActions(props: DraftProps) {
  const { planner, editor } = props;
  const empty = editor.trips.value.length === 0;
  return (
    <>
      <h2>{planner.nameOf(editor.id)}</h2>
      {planner.mayPlan.value ? (
        <SaveState editor={editor} />
      ) : (
        <p class="muted grow">{t("draft.read_only")}</p>
      )}
      {!empty && (
        <ExportMenu
          planner={planner}
          path={`timetables/${editor.id}`}
          before={() => planner.requireSaved(editor)}
        />
      )}
      {planner.mayPlan.value && (
        <>
          <Menu label={t("draft.more")}>
            <button type="button" onClick={() => planner.ask(<RenameDialog {...props} />)}>
              {t("draft.rename")}
            </button>
            <button
              type="button"
              onClick={() => planner.ask(<NewDraftDialog planner={planner} copyOf={editor} />)}
            >
              {t("draft.copy")}
            </button>
            <button type="button" onClick={() => planner.ask(<DeleteDialog {...props} />)}>
              {t("draft.delete")}
            </button>
          </Menu>
          <button
            type="button"
            class="primary"
            disabled={empty}
            onClick={() => planner.ask(<PublishDialog {...props} />)}
          >
            {t("publish.title")}
          </button>
        </>
      )}
    </>
  );
}
