import { t } from "../i18n/index.ts";
import type { TrainView } from "../shared/frame.ts";
import { kmh } from "../shared/wording.ts";

/** The speed as a bar, with a mark where ATP would brake. */
export function Speedometer({ train, top_kmh }: { train: TrainView; top_kmh: number }) {
  const speed = kmh(train.speed_mps);
  const permitted = train.permitted_mps === null ? null : kmh(train.permitted_mps);
  const share = (value: number) => `${Math.min(100, (100 * value) / (top_kmh * 1.1))}%`;
  const over = permitted !== null && speed > permitted;
  return (
    <div class="speedometer">
      <dl>
        <div>
          <dt class="muted">{t("train.speed")}</dt>
          <dd class={over ? "speed error" : "speed"}>
            {speed} <small class="muted">km/h</small>
          </dd>
        </div>
        <div>
          <dt class="muted">{t("train.permitted")}</dt>
          <dd>
            {permitted ?? "–"} <small class="muted">km/h</small>
          </dd>
        </div>
      </dl>
      <svg aria-hidden="true">
        <rect class="scale" y="4" width="100%" height="8" rx="4" />
        {permitted !== null && (
          <rect class="allowed" y="4" width={share(permitted)} height="8" rx="4" />
        )}
        <rect class="actual" y="4" width={share(speed)} height="8" rx="4" />
        {permitted !== null && <rect class="limit" x={share(permitted)} width="3" height="16" />}
      </svg>
    </div>
  );
}
