import type { Signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { isSubject } from "../shared/selection.ts";
import { setter } from "../ui/Fields.tsx";
import { ZOOM_STEP } from "./keys.ts";
import { Search } from "./Search.tsx";
import { deskOf } from "./states.ts";
import type { Workstation } from "./workstation.ts";

interface Props {
  station: Workstation;
  frame: Frame;
  legend: Signal<boolean>;
}

/** Each STC area, with who works it. */
function Areas({ station, frame }: Omit<Props, "legend">) {
  return (
    <fieldset class="areas" aria-label={t("track.areas")}>
      {station.chart.interlocking.areas.map(({ id }) => {
        const desk = deskOf(frame, id);
        const { down_areas, cut_off_areas } = frame.controls;
        const trouble = down_areas.includes(id) ? "down" : cut_off_areas.includes(id) && "cut_off";
        return (
          <button
            key={id}
            type="button"
            aria-haspopup="menu"
            aria-current={isSubject(station.desk.selection.value, "area", id)}
            onClick={(event) => station.dropMenu({ kind: "area", id }, event)}
          >
            {id}{" "}
            <span class={desk === "centre" ? "muted" : "caution"}>{t(`track_desk.${desk}`)}</span>{" "}
            {trouble && <span class="error">◆ {t(`track.${trouble}`)}</span>}
          </button>
        );
      })}
    </fieldset>
  );
}

export function Toolbar({ station, frame, legend }: Props) {
  const { camera } = station;
  const zoom = (factor: number) => () => camera.zoomBy(factor, station.selected());
  return (
    <div class="toolbar">
      <Search station={station} frame={frame} />
      <button type="button" aria-haspopup="menu" onClick={(event) => station.dropMenu(null, event)}>
        {t("track.line_commands")}
      </button>
      <Areas station={station} frame={frame} />
      <div class="choices">
        <button type="button" aria-label={t("diagram.zoom_out")} onClick={zoom(1 / ZOOM_STEP)}>
          −
        </button>
        <button type="button" aria-label={t("diagram.zoom_in")} onClick={zoom(ZOOM_STEP)}>
          +
        </button>
        <button type="button" onClick={() => camera.fit()}>
          {t("camera.overview")}
        </button>
      </div>
      <button
        type="button"
        aria-pressed={legend.value}
        onClick={() => setter(legend)(!legend.value)}
      >
        {t("key.title")}
      </button>
    </div>
  );
}
