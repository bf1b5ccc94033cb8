import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import { Chart } from "../ui/Chart.tsx";
import { type History, type NetworkHealth, networkPath } from "./api.ts";
import { historyFigure, type Sampled } from "./figures.ts";
import { usePolled } from "./polling.ts";

const POLL_MS = 4000;

/** Fetches only what is new, unless the day or the run has changed. */
async function extend(twin: string, known: History | null): Promise<History> {
  const since = known?.samples.at(-1)?.t;
  if (!known || since === undefined) return get<History>(networkPath(twin, "/history"));
  const more = await get<History>(networkPath(twin, `/history?since=${since}`));
  if (more.day !== known.day || more.run !== known.run) return extend(twin, null);
  const fresh = more.samples.filter((sample) => sample.t > since);
  return fresh.length ? { ...more, samples: [...known.samples, ...fresh] } : known;
}

export function HistoryTab({ twin, health }: { twin: string; health: NetworkHealth }) {
  const { value: history, lagging } = usePolled<History>((known) => extend(twin, known), POLL_MS);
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
