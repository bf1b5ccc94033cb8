import { t } from "../i18n/index.ts";
import { type Curve, pointsOf } from "../shared/coupling.ts";
import { kmh, numberText } from "../shared/wording.ts";

const WIDTH = 280;
const RAIL = 62;
const PIECES = 16;
/** The scales go no finer, so that a crawl does not fill the picture. */
const LEAST_TOP_MPS = 12;

interface Unit {
  id: string;
  length_m: number;
}

interface Props {
  curves: Curve[];
  gap_m: number;
  follower: Unit;
  leader: Unit;
}

function isStop({ name }: Curve): boolean {
  return name === "follower_stop" || name === "leader_stop";
}

/** Speed over distance, above the beam from which the two units hang. */
export function Curves({ curves, gap_m, follower, leader }: Props) {
  const end_m = Math.max(gap_m + leader.length_m, ...curves.map(({ to_m }) => to_m));
  const top_mps = Math.max(LEAST_TOP_MPS, ...curves.map(({ speed_mps }) => speed_mps));
  const x = (at_m: number) =>
    4 + ((WIDTH - 8) * (at_m + follower.length_m)) / (end_m + follower.length_m);
  const path = (curve: Curve) =>
    pointsOf(curve, PIECES)
      .map(([at_m, mps]) => `${x(at_m).toFixed(1)} ${(RAIL - (58 * mps) / top_mps).toFixed(1)}`)
      .join("L");
  const unit = (role: string, { id, length_m }: Unit, rear_m: number) => (
    <g class={`unit ${role}`}>
      <path d={`M${x(rear_m)} ${RAIL + 4}H${x(rear_m + length_m) - 3}l3 5v3H${x(rear_m)}z`} />
      <text x={x(role === "leader" ? rear_m + length_m : rear_m)} y={RAIL + 23}>
        {id}
      </text>
    </g>
  );
  return (
    <figure class="curves">
      <svg viewBox={`0 0 ${WIDTH} ${RAIL + 26}`} role="img" aria-label={t("pair.curves")}>
        {curves.map((curve) => (
          <path
            key={curve.name}
            class={curve.name}
            d={`M${path(curve)}${isStop(curve) ? `v8v-8H${x(curve.from_m)}z` : ""}`}
          />
        ))}
        <path class="beam" d={`M0 ${RAIL}H${WIDTH}`} />
        {unit("follower", follower, -follower.length_m)}
        {unit("leader", leader, gap_m)}
      </svg>
      <dl class="facts">
        {curves.map((curve) => (
          <div key={curve.name}>
            <dt class={`muted ${curve.name}`}>{t(`pair.${curve.name}`)}</dt>
            <dd>
              {isStop(curve)
                ? `${numberText(curve.to_m - curve.from_m)} m`
                : `${kmh(curve.speed_mps)} km/h`}
            </dd>
          </div>
        ))}
      </dl>
    </figure>
  );
}
