import { type Key, t } from "../i18n/index.ts";
import type { Indicators as Day, Frame } from "../shared/frame.ts";
import { numberText } from "../shared/wording.ts";
import "./indicators.css";

type Figure = [name: Key, value: string, look?: string | false];

export function Indicators({ frame }: { frame: Frame }) {
  const awake = frame.trains.filter((train) => train.activity !== "asleep").length;
  const first: Figure = ["indicator.in_service", `${awake} / ${frame.trains.length}`];
  return <Figures label={t("indicator.title")} first={first} day={frame.indicators} />;
}

/** The figures of a day, live or rehearsed. */
export function Figures({ label, first, day }: { label: string; first: Figure; day: Day }) {
  const figures: Figure[] = [
    first,
    ["indicator.trips", `${day.trips_completed} / ${day.trips_planned}`],
    [
      "indicator.punctuality",
      day.punctuality === null ? "–" : `${numberText(day.punctuality * 100, 1)}%`,
    ],
    ["indicator.train_km", numberText(day.train_km)],
    ["indicator.energy", numberText(day.energy_kwh)],
    [
      "indicator.emergency_brakes",
      String(day.emergency_brakes),
      day.emergency_brakes > 0 && "caution",
    ],
    ["indicator.violations", String(day.safety_violations), day.safety_violations > 0 && "error"],
  ];
  return (
    <section class="panel indicators" aria-label={label}>
      <dl>
        {figures.map(([name, value, look]) => (
          <div key={name}>
            <dt class="muted">{t(name)}</dt>
            <dd class={look || ""}>{value}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
