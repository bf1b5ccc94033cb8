import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Problem } from "../shared/api.ts";
import type { Pattern } from "../shared/passengers.ts";
import { numberText } from "../shared/wording.ts";
import { CheckField, setter, TextField } from "../ui/Fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { ProblemTable } from "../ui/ProblemTable.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { sendFile } from "./entries.ts";
import type { Study } from "./study.ts";

export const WORKBOOK = /\.(xls[xmb]?|ods)$/i;

export function UploadDialog(props: { study: Study; file: File; fitting: Pattern }) {
  const { study, fitting } = props;
  const file = useSignal(props.file);
  const name = useSignal(props.file.name.replace(/\.[^.]*$/, ""));
  const [sheet, onTop] = [useSignal(""), useSignal(false)];
  const problems = useSignal<Problem[]>([]);
  const workbook = WORKBOOK.test(file.value.name);
  const upload = async () => {
    const pattern = onTop.value ? JSON.stringify(fitting) : "";
    const fields = { name: name.value, sheet: workbook ? sheet.value : "", pattern };
    await study.adopt(await sendFile(study.api.upload, file.value, fields, problems));
  };
  return (
    <TaskDialog
      title={t("upload.heading", { file: file.value.name })}
      action={t("upload.import")}
      line={study.line}
      wide
      task={upload}
      onClose={study.close}
    >
      <p class="muted">{t("demand.upload_hint")}</p>
      <div class="fields">
        <TextField label={t("draft.name")} value={name} maxLength={100} />
        {workbook && (
          <TextField label={t("upload.sheet")} value={sheet} placeholder={t("upload.all_sheets")} />
        )}
        <FileButton onPick={setter(file)}>{t("upload.another")}</FileButton>
      </div>
      <CheckField
        label={t("demand.on_top", { count: numberText(fitting.passengers) })}
        value={onTop}
      />
      {problems.value.length > 0 && <ProblemTable problems={problems.value} />}
    </TaskDialog>
  );
}
