import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import type { Feed } from "../shared/feed.ts";
import { Chart } from "../ui/Chart.tsx";
import type { History, NetworkHealth } from "./api.ts";
import { historyFigure, type Sampled } from "./figures.ts";
import { usePolled } from "./polling.ts";

const POLL_MS = 4000;

/** Fetches only what is new, unless the day or the run has changed. */
async function extend(feed: Feed, known: History | null): Promise<History> {
  const since = known?.samples.at(-1)?.t;
  if (!known || since === undefined) return get<History>(feed.pathOf("network/history"));
  const more = await get<History>(feed.pathOf("network/history", { since: `${since}` }));
  if (more.day !== known.day || more.run !== known.run) return extend(feed, null);
  const fresh = more.samples.filter((sample) => sample.t > since);
  return fresh.length ? { ...more, samples: [...known.samples, ...fresh] } : known;
}

export function HistoryTab({ feed, health }: { feed: Feed; health: NetworkHealth }) {
  const { value: history, lagging } = usePolled<History>(
    (known) => extend(feed, known),
    POLL_MS,
    feed.cut.value,
  );
  const { link, video } = health.limits;
  const charts = useMemo(() => {
    const wanted: [Sampled, number, (number | null)?][] = [
      ["delay_mean_ms", 1, link?.delay_mean_ms],
      ["delay_p95_ms", 1, link?.delay_p95_ms],
      ["loss", 100, link?.loss],
      ["availability", 100],
      ["rsrp_dbm", 1, link?.rsrp_dbm],
      ["sinr_db", 1, link?.sinr_db],
      ["video_mbps", 1, video?.throughput_mbps],
      ["video_loss", 100, video?.loss],
      ["handovers", 1],
      ["load", 100],
    ];
    return wanted.map(([field, scale, limit]) => ({
      title: t(`history.${field}`),
      figure: historyFigure(history?.samples ?? [], field, scale, limit),
    }));
  }, [history, language.value]);
  const empty = history ? !history.samples.length && t("history.none") : t("app.loading");
  return (
    <>
      <p class={lagging ? "caution" : "muted"}>{t(lagging ? "net.lagging" : "history.hint")}</p>
      <div class="charts">
        {charts.map((chart, i) => (
          <Chart key={i} {...chart} empty={empty} />
        ))}
      </div>
    </>
  );
}
