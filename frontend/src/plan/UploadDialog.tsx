import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { ApiError, type Problem } from "../shared/api.ts";
import { TextField } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { Planner } from "./planner.ts";

function offeredSheets(problems: Problem[]): string[] {
  return problems.flatMap(({ params }) => String(params?.sheets ?? "").split(", ")).filter(Boolean);
}

/** A route is listed as its id, with its name in brackets. A long list is cut short. */
function offeredRoutes(problems: Problem[]): string[] {
  const lists = problems.map(({ params }) =>
    String(params?.routes ?? "").replace(/ and \d+ more$/, ""),
  );
  return lists.flatMap((list) => list.replace(/ \(.*?\)(?=, |$)/g, "").split(", ")).filter(Boolean);
}

function stem({ name }: File): string {
  return name.replace(/\.[^.]*$/, "");
}

export function UploadDialog(props: { planner: Planner; file: File }) {
  const { planner } = props;
  const chosen = useSignal(props.file);
  const file = chosen.value;
  const fields = {
    name: useSignal(stem(file)),
    route: useSignal(""),
    date: useSignal(""),
    sheet: useSignal(""),
  };
  const problems = useSignal<Problem[]>([]);
  const upload = async () => {
    const body = new FormData();
    body.set("file", file);
    await file
      .slice(0, 1)
      .arrayBuffer()
      .catch(() => {
        throw new Objection(t("upload.changed"));
      });
    for (const [name, { value }] of Object.entries(fields)) if (value.trim()) body.set(name, value);
    try {
      planner.adopt(await planner.api.upload(body));
    } catch (error) {
      problems.value = error instanceof ApiError ? error.problems : [];
      if (problems.value.length)
        throw new Objection(t("upload.refused", { count: problems.value.length }));
      throw error instanceof ApiError && error.status === 413
        ? new Objection(t("upload.too_large"))
        : error;
    }
  };
  const feed = /\.zip$/i.test(file.name) || offeredRoutes(problems.value).length > 0;
  const workbook = /\.(xls[xmb]?|ods)$/i.test(file.name);
  return (
    <TaskDialog
      title={t("upload.heading", { file: file.name })}
      action={t("upload.import")}
      line={planner.line}
      wide
      task={upload}
      onClose={planner.close}
    >
      <div class="fields">
        <TextField label={t("draft.name")} value={fields.name} maxLength={100} />
        {feed && (
          <TextField
            label={t("upload.route")}
            value={fields.route}
            offers={offeredRoutes(problems.value)}
          />
        )}
        {feed && <TextField label={t("upload.date")} value={fields.date} type="date" />}
        {workbook && (
          <TextField
            label={t("upload.sheet")}
            value={fields.sheet}
            placeholder={t("upload.all_sheets")}
            offers={offeredSheets(problems.value)}
          />
        )}
        <FileButton
          onPick={(file) => {
            if (fields.name.value === stem(chosen.value)) fields.name.value = stem(file);
            chosen.value = file;
            problems.value = [];
          }}
        >
          {t("upload.another")}
        </FileButton>
      </div>
      {feed && <p class="muted">{t("upload.feed_hint")}</p>}
      {problems.value.length > 0 && <ProblemTable problems={problems.value} />}
    </TaskDialog>
  );
}
