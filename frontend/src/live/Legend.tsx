import { t, term } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { INKS, LEVEL_INKS, LIMIT_BANDS, SUPPLY_INKS } from "../scene/inks.ts";
import type { Overlay } from "../scene/view.ts";
import { GRADES, NETWORK_INK, NETWORKS } from "../shared/radio.ts";
import "./scene.css";

/** A swatch without words stands for the layer itself. */
type Swatch = readonly [ink: string, text?: string];

const SWATCHES: Record<Overlay, () => Swatch[]> = {
  authority: () => [[INKS.authority], [INKS.end, t("swatch.end")]],
  braking: () => [[INKS.braking]],
  routes: () => [[INKS.routes], [INKS.overlap, t("swatch.overlap")]],
  limits: () => [
    ...LIMIT_BANDS.map(
      ({ ink, kmh }, i): Swatch => [ink, kmh ? `≥ ${kmh}` : `< ${LIMIT_BANDS[i - 1]?.kmh}`],
    ),
    [INKS.temporary, t("swatch.temporary")],
  ],
  zones: () => [[INKS.zones]],
  power: () => [...SUPPLY_INKS.map((ink): Swatch => [ink]), [INKS.dead, t("swatch.dead")]],
  coverage: () =>
    GRADES.map(({ name, ink, rsrp_dbm }) => [
      ink,
      name === "thin" || name === "none" ? t(`radio.${name}`) : `≥ ${rsrp_dbm}`,
    ]),
  links: () => NETWORKS.map((id) => [NETWORK_INK[id], id]),
  masts: () => [],
  alarms: () => Object.entries(LEVEL_INKS).map(([level, ink]) => [ink, term("level", level)]),
  names: () => [],
};

/** A layer's name, and what its colours mean. */
export function LayerKey({ layer }: { layer: Overlay }) {
  const swatches = SWATCHES[layer]();
  const mark = ([ink, text]: Swatch) => (
    <span key={ink} class="swatch" aria-hidden={!text}>
      <i style={{ background: ink }} />
      {text}
    </span>
  );
  return (
    <span class="layer-key">
      {swatches.filter(([, text]) => !text).map(mark)}
      <b>{t(`layer.${layer}`)}</b>
      {swatches.filter(([, text]) => text).map(mark)}
    </span>
  );
}

/** The colours of the layers that are on. Pins, names and zones carry their own words. */
export function Legend({ control }: { control: SceneControl }) {
  const layers = control.layers.value.filter(
    (layer) => !["masts", "alarms", "names", "zones"].includes(layer),
  );
  if (!layers.length || !control.stage.value) return null;
  return (
    <ul class="scene-legend" aria-label={t("layer.legend")}>
      {layers.map((layer) => (
        <li key={layer}>
          <LayerKey layer={layer} />
        </li>
      ))}
    </ul>
  );
}
