import { language, t } from "../i18n/index.ts";
import { request } from "../shared/api.ts";
import { Menu } from "../ui/Menu.tsx";
import type { Planner } from "./planner.ts";

const FORMS = ["xlsx", "csv", "json", "gtfs", "graph"] as const;
const TIMEOUT_MS = 120_000;
const KEEP_MS = 60_000;

function fileName(disposition: string): string {
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(disposition)?.[1];
  return encoded
    ? decodeURIComponent(encoded)
    : (/filename="(.*?)"(;|$)/.exec(disposition)?.[1] ?? "");
}

/** Fetched, not linked, so that a refusal appears on the page in words. */
async function download(path: string): Promise<void> {
  const response = await request(path, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  const link = document.createElement("a");
  link.download = fileName(response.headers.get("Content-Disposition") ?? "");
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}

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
