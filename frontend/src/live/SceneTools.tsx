import { useComputed, useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { CAMERAS, type CameraName, OVERLAYS, type Overlay } from "../scene/view.ts";
import type { Desk } from "../shared/desk.ts";
import { type Carrier, NETWORKS } from "../shared/radio.ts";
import { inScene, parseSubject } from "../shared/selection.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import { LayerKey, Legend } from "./Legend.tsx";
import "./scene.css";

function LayerSwitches({ control }: { control: SceneControl }) {
  const on = control.layers.value;
  const toggle = (layer: Overlay) =>
    control.choose({
      layers: on.includes(layer) ? on.filter((each) => each !== layer) : [...on, layer],
    });
  return (
    <ul class="panel layer-switches" aria-label={t("layer.title")}>
      {OVERLAYS.map((layer) => (
        <li key={layer}>
          <label>
            <input type="checkbox" checked={on.includes(layer)} onChange={() => toggle(layer)} />
            <LayerKey layer={layer} />
            <small class="muted">{t(`layer_hint.${layer}`)}</small>
          </label>
          {layer === "coverage" && on.includes(layer) && (
            <Choices<Carrier>
              label={t("radio.coverage")}
              options={[
                ["best", t("radio.best")],
                ...NETWORKS.map((id) => [id, t("net.network", { id })] as const),
              ]}
              value={control.carrier.value}
              onChoose={(carrier) => control.choose({ carrier })}
            />
          )}
        </li>
      ))}
    </ul>
  );
}

/** The cameras' buttons, and the layers' switches or their legend. */
export function SceneTools({ desk, control }: { desk: Desk; control: SceneControl }) {
  const open = useSignal(false);
  const camera = useComputed(() => control.viewpoint.value.camera).value;
  const line = control.stage.value?.world.line;
  if (!line) return null;
  const take = (camera: CameraName) => {
    const { selected, subject } = control.view.peek();
    control.choose({ camera, subject: selected ?? subject });
    // The camera may have found a subject of its own, and the panels should be about that.
    const shown = parseSubject(control.viewpoint.peek().subject);
    const [found, had] = [shown, desk.selection.peek()].map((each) => inScene(line, each));
    if (found && (found.kind !== had?.kind || found.id !== had.id)) control.mark(shown);
  };
  return (
    <div class="scene-tools">
      {open.value ? <LayerSwitches control={control} /> : <Legend control={control} />}
      <div class="scene-buttons">
        <Choices
          label={t("scene.camera")}
          options={CAMERAS.map((name) => [name, t(`camera.${name}`)] as const)}
          value={camera}
          onChoose={take}
        />
        <button type="button" aria-expanded={open.value} onClick={() => setter(open)(!open.value)}>
          {t("layer.title")}
        </button>
      </div>
    </div>
  );
}
