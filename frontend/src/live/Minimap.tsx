import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { Vector3 } from "three";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import type { Stage } from "../scene/stage.ts";
import { spread } from "../scene/world/plan.ts";
import type { World } from "../scene/world/world.ts";
import { isSubject } from "../shared/selection.ts";
import { pointOn } from "../shared/track.ts";
import "./scene.css";

const [WIDTH, HEIGHT, MARGIN] = [180, 110, 10];
const REFRESH_MS = 250;
const FLOWN_TO = { range_m: 260, tilt: 1.15 };

/** North is up. Scene coordinates have the middle of the line at zero. */
function mapOf({ track, stations }: World) {
  const size = track.bounds.getSize(new Vector3());
  const scale = Math.min((WIDTH - 2 * MARGIN) / size.x, (HEIGHT - 2 * MARGIN) / size.z);
  const [width, height] = [size.x, size.z].map((side) =>
    Math.max(44, side * scale + 2 * MARGIN),
  ) as [number, number];
  const at = ({ x, z }: Vector3) => `${(x * scale).toFixed(1)} ${(z * scale).toFixed(1)}`;
  const dots = (points: Iterable<Vector3>) =>
    [...points].map((point) => `M${at(point)}h0`).join("");
  const beams = [...track.beams.values()].map((beam) =>
    spread(0, beam.length_m, 2 / scale).map((offset_m) => beam.pointAt(offset_m)),
  );
  return {
    scale,
    width,
    height,
    at,
    dots,
    points: beams.flat(),
    track: beams.map((points) => `M${points.map(at).join("L")}`).join(""),
    stations: dots(stations.values()),
  };
}

function Plan({ control, stage }: { control: SceneControl; stage: Stage }) {
  const map = useMemo(() => mapOf(stage.world), [stage]);
  const tick = useSignal(0);
  useEffect(() => {
    const timer = setInterval(() => tick.value++, REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  void tick.value;
  const { target, camera } = stage.rig;
  const bearing = Math.atan2(camera.position.x - target.x, camera.position.z - target.z);
  const groups: Record<string, Vector3[]> = { asleep: [], awake: [], braked: [], chosen: [] };
  for (const { view, path, middle_m } of stage.moment()?.trains.values() ?? []) {
    const state = view.brake ? "braked" : view.activity === "asleep" ? "asleep" : "awake";
    const chosen = isSubject(stage.selection, "train", view.id);
    groups[chosen ? "chosen" : state]?.push(pointOn(path, middle_m));
  }
  const go = (event: MouseEvent) => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    const spot = new Vector3(
      event.x - box.left - box.width / 2,
      0,
      event.y - box.top - box.height / 2,
    ).multiplyScalar(map.width / box.width / map.scale);
    const nearest = map.points.reduce((a, b) => (a.distanceTo(spot) < b.distanceTo(spot) ? a : b));
    const pose = { ...FLOWN_TO, bearing: Number(bearing.toFixed(3)) };
    control.choose({
      camera: "orbit",
      pose: { ...pose, target: nearest.clone().round().toArray() },
    });
  };
  const { width, height } = map;
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the lists take the keyboard to the same places
    <svg
      class="minimap"
      role="img"
      aria-label={t("scene.minimap")}
      viewBox={`${-width / 2} ${-height / 2} ${width} ${height}`}
      style={{ "--width": `${width}px` }}
      onClick={go}
    >
      <path class="beams" d={map.track} />
      <path class="stops" d={map.stations} />
      <path
        class="cone"
        d="M0 0L-11 -20A23 23 0 0 1 11 -20z"
        transform={`translate(${map.at(target)}) rotate(${Math.round((-bearing * 180) / Math.PI)})`}
      />
      {Object.entries(groups).map(([name, points]) => (
        <path key={name} class={name} d={map.dots(points)} />
      ))}
    </svg>
  );
}

/** The whole line with its trains, and where the camera looks. The overview needs none. */
export function Minimap({ control }: { control: SceneControl }) {
  const stage = control.stage.value;
  if (!stage || control.viewpoint.value.camera === "overview") return null;
  return <Plan control={control} stage={stage} />;
}
