import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import type { SegmentSignal } from "../shared/radio.ts";
import { nameOf } from "../shared/wording.ts";
import { Chart } from "../ui/Chart.tsx";
import { Select, setter } from "../ui/Fields.tsx";
import { signalFigure } from "./figures.ts";
import type { Way } from "./ways.ts";

interface Props {
  line: Line;
  segments: SegmentSignal[];
}

function wayText({ stations }: Way): string {
  return [stations[0], stations.at(-1)].map((station) => station && nameOf(station)).join(" → ");
}

export function SignalChart(
  props: Props & { way: Way | undefined; measure: "rsrp_dbm" | "sinr_db" },
) {
  const { line, segments, way, measure } = props;
  const figure = useMemo(
    () => signalFigure(segments, way, line.stations, measure),
    [segments, way, measure, language.value],
  );
  const where = way ? wayText(way) : t("net.every_beam");
  return <Chart title={`${t(`reading.${measure}`)} · ${where}`} figure={figure} />;
}

export function SignalTab({ ways, ...props }: Props & { ways: Way[] }) {
  const chosen = useSignal("0");
  const way = ways[Number(chosen.value)];
  return (
    <>
      <div class="toolbar">
        <Select
          label={t("net.way")}
          options={[
            ...ways.map((each, i) => [String(i), wayText(each)] as const),
            ["all", t("net.every_beam")],
          ]}
          value={chosen.value}
          onChoose={setter(chosen)}
        />
        <p class="muted">{t("net.signal_hint")}</p>
      </div>
      <SignalChart {...props} way={way} measure="rsrp_dbm" />
      <SignalChart {...props} way={way} measure="sinr_db" />
    </>
  );
}
