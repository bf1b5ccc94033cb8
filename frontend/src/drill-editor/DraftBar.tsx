import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { said } from "../sandbox/scenario.ts";
import { ApiError } from "../shared/api.ts";
import { saveFile } from "../shared/download.ts";
import type { Line } from "../shared/line.ts";
import { failureText } from "../shared/wording.ts";
import { setter } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { addressOf } from "../ui/Views.tsx";
import { drillsApi } from "./api.ts";
import { textOf } from "./document.ts";
import type { Draft } from "./draft.ts";

export interface DraftProps {
  twin: string;
  line: Line;
  draft: Draft;
  /** Reads the list again, and opens that drill afresh. */
  onOpen(key: string): void;
  onSaved(): void;
}

/** A copy is told from its original by its title, in both languages. */
async function copyOf(draft: Draft): Promise<string> {
  await draft.settle();
  const [text, document] = [draft.text.value, draft.document.value];
  const { en, zh } = textOf(document?.title);
  const renamed = document && { ...document, title: { en: `${en} (copy)`, zh: `${zh}（副本）` } };
  return (await drillsApi.create((await drillsApi.check(text, renamed)).text)).key;
}

function saveFailure(line: Line, error: unknown): string {
  if (!(error instanceof ApiError)) return failureText(line, error);
  if (error.status === 409) return t("drill_editor.overtaken", { user: error.by ?? "" });
  return error.status === 404 ? t("drill_editor.deleted") : failureText(line, error);
}

function stateText({ shipped, unsaved, restored }: Draft): string {
  if (shipped) return t("drill_editor.read_only");
  if (!unsaved.value) return t("drill_editor.saved");
  return t(restored.value ? "drill_editor.restored" : "drill_editor.unsaved");
}

export function DraftBar({ twin, line, draft, onOpen, onSaved }: DraftProps) {
  const asking = useSignal<"delete" | "discard" | null>(null);
  const busy = useSignal(false);
  const failure = useSignal<unknown>(null);
  const unsaved = draft.unsaved.value;
  const title = said(textOf(draft.document.value?.title)) || draft.key;
  const leave = (key: string) => {
    draft.forget();
    onOpen(key);
  };
  const attempt = (task: () => Promise<unknown>) => async () => {
    busy.value = true;
    failure.value = null;
    await task().catch(setter(failure));
    busy.value = false;
  };
  const download = async () => {
    await draft.settle();
    saveFile(new Blob([draft.text.value], { type: "application/toml" }), `${title}.toml`);
  };
  const tasks = {
    delete: () => drillsApi.delete(draft.key, draft.version).then(() => leave("")),
    discard: () => leave(draft.key),
  };
  const error = failure.value ?? draft.failure.value;
  return (
    <header>
      <div class="toolbar">
        <h2>{title}</h2>
        <span class={`grow ${unsaved ? "caution" : "muted"}`} role="status">
          {stateText(draft)}
        </span>
        {!draft.shipped && (
          <button
            type="button"
            class="primary"
            disabled={busy.value || !unsaved}
            onClick={attempt(() => draft.save().then(onSaved))}
          >
            {t("drill_editor.save")}
          </button>
        )}
        <button
          type="button"
          class={draft.shipped ? "primary" : ""}
          disabled={busy.value}
          onClick={attempt(() => copyOf(draft).then(leave))}
        >
          {t(unsaved ? "drill_editor.save_copy" : "drill_editor.copy")}
        </button>
        {unsaved && (
          <button type="button" onClick={() => setter(asking)("discard")}>
            {t("drill_editor.discard")}
          </button>
        )}
        <button type="button" onClick={attempt(download)}>
          {t("drill_editor.download")}
        </button>
        {!draft.shipped && (
          <button type="button" onClick={() => setter(asking)("delete")}>
            {t("drill_editor.delete")}
          </button>
        )}
        {!unsaved && !draft.problems.value.length && (
          <a href={addressOf(twin, "/training", { drill: draft.key })}>{t("drill_editor.run")}</a>
        )}
      </div>
      {error !== null && (
        <p class="error" role="alert">
          {saveFailure(line, error)}
        </p>
      )}
      {asking.value && (
        <TaskDialog
          title={t(`drill_editor.${asking.value}`)}
          action={t(`drill_editor.${asking.value}`)}
          look="danger"
          line={line}
          task={tasks[asking.value]}
          onClose={() => setter(asking)(null)}
        >
          <p>{t(`drill_editor.${asking.value}_question`, { title })}</p>
        </TaskDialog>
      )}
    </header>
  );
}
