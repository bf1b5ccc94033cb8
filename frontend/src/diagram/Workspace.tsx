import type { FunctionComponent } from "preact";
import { useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { useLoaded } from "../shared/loading.ts";
import { type Hop, Network } from "../timetable/network.ts";
import { Banners } from "../ui/Banners.tsx";
import { TopBar } from "../ui/TopBar.tsx";
import { Layout } from "./layout.ts";
import "../ui/workspace.css";

interface Props {
  desk: Desk;
  Main: FunctionComponent<{ desk: Desk; layout: Layout }>;
}

/** The frame of a view with a train graph. It shows `Main` once the line's shape is known. */
export function Workspace({ desk, Main }: Props) {
  const line = desk.feed.line.value;
  const hops = useLoaded(
    () =>
      line &&
      get<Hop[]>(`${line.recorded ?? `lines/${encodeURIComponent(line.id)}`}/running-times`),
    [line?.id, line?.stations],
  );
  const layout = useMemo(() => line && hops && new Layout(new Network(line, hops)), [hops]);
  return (
    <div class="workspace">
      <TopBar desk={desk} />
      {layout ? (
        <Main desk={desk} layout={layout} />
      ) : (
        <p class="blank muted">{t("app.loading")}</p>
      )}
      <Banners desk={desk} />
    </div>
  );
}
