import { language, t } from "../i18n/index.ts";
import { download } from "../shared/download.ts";
import { Menu } from "../ui/Menu.tsx";
import type { Planner } from "./planner.ts";

const FORMS = ["xlsx", "csv", "json", "gtfs", "graph"] as const;

interface Props {
  planner: Planner;
  path: string;
  before?(): Promise<void>;
}

export function ExportMenu({ planner, path, before }: Props) {
  const save = (form: string) =>
    planner.attempt(async () => {
      await before?.();
      await download(`${path}/export?form=${form}&language=${language.value}`);
    });
  return (
    <Menu label={t("export.title")}>
      {FORMS.map((form) => (
        <button type="button" key={form} onClick={() => save(form)}>
          {t(`export.${form}`)}
        </button>
      ))}
    </Menu>
  );
}
