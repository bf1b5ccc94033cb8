import { t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import type { Named } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { nameOf } from "../shared/wording.ts";
import { Menu } from "./Menu.tsx";

/** Leads to this same view of each monitored twin, if there are several. */
export function TwinMenu({ twin }: { twin: string }) {
  const twins = useLoaded(() => get<Named[]>("twins"), []) ?? [];
  const view = location.pathname.replace(/^\/twins\/[^/]+/, "");
  if (twins.length < 2) return null;
  return (
    <Menu label={t("view.twins")}>
      {twins.map((each) => (
        <a key={each.id} href={`/twins/${each.id}${view}`}>
          {`${each.id === twin ? "✓ " : ""}${nameOf(each)} · ${each.id}`}
        </a>
      ))}
    </Menu>
  );
}
