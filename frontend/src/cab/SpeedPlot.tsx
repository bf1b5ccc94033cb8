import { useMemo } from "preact/hooks";
import { language, t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import { useParameter } from "../ui/address.ts";
import { Chart } from "../ui/Chart.tsx";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import { speedFigure } from "./figure.ts";
import type { Sample } from "./recorder.ts";

const REDRAW_MS = 500;

interface Props {
  train: TrainView;
  samples: readonly Sample[];
  top_kmh: number;
}

export function SpeedPlot({ train, samples, top_kmh }: Props) {
  const axis = useParameter("axis", ["distance"]);
  const figure = useMemo(
    () => speedFigure(samples, train, axis.value ? "distance" : "time", top_kmh),
    [train.id, axis.value, language.value, Math.floor(performance.now() / REDRAW_MS)],
  );
  return (
    <Chart title={t("cab.plot")} figure={figure}>
      <Choices
        label={t("cab.axis")}
        options={[
          ["", t("cab.by_time")],
          ["distance", t("cab.by_distance")],
        ]}
        value={axis.value}
        onChoose={setter(axis)}
      />
    </Chart>
  );
}
