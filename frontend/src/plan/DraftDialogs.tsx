/** The questions asked about a whole draft. */

import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { TextField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Revision } from "./api.ts";
import type { Editor } from "./editor.ts";
import type { DraftProps, Planner } from "./planner.ts";

interface NewProps {
  planner: Planner;
  copyOf?: Editor;
  revision?: Revision;
}

/** An empty draft, or a copy. A draft is copied as this page has it, saved or not. */
export function NewDraftDialog({ planner, copyOf, revision }: NewProps) {
  const source = copyOf ? planner.nameOf(copyOf.id) : revision?.name;
  const name = useSignal(source ? t("draft.copy_name", { name: source }) : "");
  const create = async () => {
    planner.adopt(await planner.api.create({ name: name.value.trim(), revision: revision?.id }));
    if (!copyOf) return;
    const editor = planner.editor.value;
    editor?.history.adopt(copyOf.history.trips.value);
    if (editor) editor.view.time.value = copyOf.view.time.value;
    if ((await editor?.saver.save()) && copyOf.saver.failure.value)
      planner.editors.delete(copyOf.id);
  };
  return (
    <TaskDialog
      title={t("draft.new_title")}
      action={t("draft.create")}
      line={planner.line}
      task={create}
      onClose={planner.close}
    >
      <TextField label={t("draft.name")} value={name} maxLength={100} required />
    </TaskDialog>
  );
}

export function RenameDialog({ planner, editor }: DraftProps) {
  const name = useSignal(planner.nameOf(editor.id));
  const rename = async () => {
    const version = editor.saver.version.value;
    await planner.api.patch(editor.id, { version, put: [], delete: [], name: name.value.trim() });
    await planner.poll();
  };
  return (
    <TaskDialog
      title={t("draft.rename")}
      action={t("edit.apply")}
      line={planner.line}
      task={rename}
      onClose={planner.close}
    >
      <TextField label={t("draft.name")} value={name} maxLength={100} required />
    </TaskDialog>
  );
}

export function DeleteDialog({ planner, editor }: DraftProps) {
  const remove = async () => {
    await planner.api.remove(editor.id);
    await planner.forget(editor.id);
  };
  return (
    <TaskDialog
      title={t("draft.delete_question", { name: planner.nameOf(editor.id) })}
      action={t("draft.delete")}
      look="danger"
      line={planner.line}
      task={remove}
      onClose={planner.close}
    >
      <p>{t("draft.delete_warning")}</p>
    </TaskDialog>
  );
}
