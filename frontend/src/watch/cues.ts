/** Points the camera as each step of a tour asks, and gives the view back afterwards. */

import { computed, effect, type ReadonlySignal } from "@preact/signals";
import type { ScenarioView } from "../sandbox/scenario.ts";
import type { SceneControl } from "../scene/control.ts";
import { type Overlay, USUAL_LAYERS, type View } from "../scene/view.ts";
import type { Visit } from "./visit.ts";

/** What a tour's captions point at, besides the usual layers. */
const LAYERS: Record<string, Overlay[]> = { "wake-up": ["power", "routes"], radio: ["links"] };

export const OPENING: Partial<View> = {
  camera: "orbit",
  subject: null,
  selected: null,
  layers: USUAL_LAYERS,
};

function viewOf({ id, camera, subject: { train, section } }: ScenarioView): Partial<View> {
  const subject = train ? `train:${train}` : section ? `section:${section}` : null;
  const layers = [...USUAL_LAYERS, ...(LAYERS[id] ?? [])];
  return { camera: camera ?? "orbit", subject, selected: train ? subject : null, layers };
}

/** Not while the camera is `led` by a presenter. */
export function followCues(visit: Visit, control: SceneControl, led?: ReadonlySignal<boolean>) {
  const cue = computed(() => {
    const scenario = visit.scenario.value;
    return scenario && `${visit.feed.frame.value?.run} ${scenario.taken.length}`;
  });
  let last: string | null = null;
  effect(() => {
    if (cue.value === last) return;
    last = cue.value;
    const scenario = visit.scenario.peek();
    // In a microtask, so that the scene has the frame first.
    if (!led?.peek()) queueMicrotask(() => control.set(scenario ? viewOf(scenario) : OPENING));
  });
}
