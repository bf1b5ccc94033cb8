import { t } from "../i18n/index.ts";
import { followingLimits } from "../shared/coupling.ts";
import type { TrainView } from "../shared/frame.ts";
import { kmh } from "../shared/wording.ts";
import { isOverspeeding } from "./status.ts";

const SWEEP_DEG = 270;
const RIM = 88;
const RING = "M0 -100a4 4 0 0 0 0 8a4 4 0 0 0 0-8";

/** The speed as a needle. The band ends at the permitted speed; ATP brakes at the triangle. */
export function Dial({ train, top_kmh }: { train: TrainView; top_kmh: number }) {
  const { speed_mps, ato_mps, permitted_mps, target_mps } = train;
  const { relative_mps, absolute_mps } = followingLimits(train);
  const degrees = (mps: number) => SWEEP_DEG * (Math.min((Math.abs(mps) * 3.6) / top_kmh, 1) - 0.5);
  const point = (mps: number, radius: number) => {
    const angle = (degrees(mps) * Math.PI) / 180;
    return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
  };
  const band = (look: string, from_mps: number, to_mps: number, radius = RIM) => {
    const [from, to] = [point(from_mps, radius), point(to_mps, radius)];
    const long = Number(degrees(to_mps) - degrees(from_mps) > 180);
    return (
      <path
        class={look}
        d={`M${from.x} ${from.y}A${radius} ${radius} 0 ${long} 1 ${to.x} ${to.y}`}
      />
    );
  };
  const turned = (look: string, mps: number | null, d: string) =>
    mps !== null && <path class={look} d={d} style={{ rotate: `${degrees(mps)}deg` }} />;
  const ticks = Array.from({ length: top_kmh / 5 + 1 }, (_, i) => i * 5);
  const over = isOverspeeding(train);
  return (
    <svg
      class={`dial${train.brake ? " braked" : over ? " over" : ""}`}
      viewBox="-104 -104 208 184"
      role="img"
      aria-label={`${t("train.speed")} ${kmh(speed_mps)} km/h`}
    >
      {band("band scale", 0, top_kmh / 3.6)}
      {ato_mps !== null && band("band permitted", 0, ato_mps)}
      {over &&
        band("band excess", Math.min(ato_mps ?? Infinity, permitted_mps ?? Infinity), speed_mps)}
      {ticks.map((tick) => (
        <g key={tick}>
          {turned("tick", tick / 3.6, tick % 10 ? "M0 -81v3" : "M0 -81v7")}
          {tick % 20 === 0 && <text {...point(tick / 3.6, 63)}>{tick}</text>}
        </g>
      ))}
      {relative_mps !== null &&
        absolute_mps !== null &&
        relative_mps > absolute_mps &&
        band("band gained", absolute_mps, relative_mps, RIM + 8)}
      {turned("absolute-mark", absolute_mps, RING)}
      {turned("relative-mark", relative_mps, RING)}
      {turned("target", target_mps, "M0 -93l4 5-4 5-4-5z")}
      {turned("permitted-mark", ato_mps, "M-1.2 -94h2.4v13h-2.4z")}
      {turned("brake-mark", permitted_mps, "M0 -91l5-10h-10z")}
      {turned("needle", speed_mps, "M-3 -20L-1-76h2L3-20z")}
      <circle r="25" />
      <text class="speed">{kmh(speed_mps)}</text>
      <text y="38">km/h</text>
    </svg>
  );
}
