import { t } from "../i18n/index.ts";
import type { Indicators as Day, Frame } from "../shared/frame.ts";
import { numberText } from "../shared/wording.ts";
import { Facts } from "./Facts.tsx";
import type { Fact } from "./fact.ts";
import "./indicators.css";

export function Indicators({ frame }: { frame: Frame }) {
  const awake = frame.trains.filter((train) => train.activity !== "asleep").length;
  const first: Fact = ["indicator.in_service", `${awake} / ${frame.trains.length}`];
  return <Figures label={t("indicator.title")} first={first} day={frame.indicators} />;
}

/** The figures of a day, live or rehearsed. */
export function Figures({ label, first, day }: { label: string; first: Fact; day: Day }) {
  const figures: Fact[] = [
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
  return <Strip label={label} figures={figures} />;
}

/** A row of figures, across the top of a page. */
export function Strip({ label, figures }: { label: string; figures: Fact[] }) {
  return (
    <section class="panel indicators" aria-label={label}>
      <Facts facts={figures} layout="" />
    </section>
  );
}
