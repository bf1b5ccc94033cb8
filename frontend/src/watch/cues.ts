/** Points the camera as each step of a tour asks, and gives the view back afterwards. */

import { computed, effect, type ReadonlySignal } from "@preact/signals";
import type { ScenarioView } from "../sandbox/scenario.ts";
import type { SceneControl } from "../scene/control.ts";
import { CALM } from "../scene/stage.ts";
import { type Overlay, type Pose, USUAL_LAYERS, type View } from "../scene/view.ts";
import type { Visit } from "./visit.ts";

/** What a tour's captions point at, with nothing else in the way. */
const LAYERS: Record<string, Overlay[]> = {
  "wake-up": ["power", "names"],
  "moving-block": ["authority", "names"],
  radio: ["links", "masts", "zones", "alarms", "names"],
};
/** Behind the train, above it and to its right, where the other beam does not hide it. */
const AERIAL: Pose = { range_m: 72, tilt: 1.37, bearing: Math.PI + 0.45 };

const OPENING: Partial<View> = {
  camera: CALM.matches ? "overview" : "orbit",
  subject: null,
  selected: null,
  layers: USUAL_LAYERS,
};

function viewOf({ id, camera, subject: { train, section } }: ScenarioView): Partial<View> {
  const subject = train ? `train:${train}` : section ? `section:${section}` : null;
  const shown = { subject, selected: train ? subject : null, layers: LAYERS[id] ?? USUAL_LAYERS };
  if (camera === "aerial") return { ...shown, camera: "chase", pose: AERIAL };
  return { ...shown, camera: camera ?? "orbit" };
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
