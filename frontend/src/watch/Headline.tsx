import { t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { numberText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import type { Fact } from "../ui/fact.ts";

/** A few of the day's figures, in everyday words. */
export function Headline({ frame }: { frame: Frame }) {
  const { trips_completed, punctuality, train_km, safety_violations } = frame.indicators;
  const figures: Fact[] = [
    ["headline.running", `${frame.trains.filter(({ trip }) => trip).length}`],
    ["headline.trips", numberText(trips_completed)],
    ["headline.punctual", punctuality === null ? "–" : `${Math.floor(punctuality * 1000) / 10}%`],
    ["headline.km", numberText(train_km)],
    ["headline.violations", `${safety_violations}`],
  ];
  return (
    <section class="headline" aria-label={t("headline.title")}>
      <Facts facts={figures} layout="" />
    </section>
  );
}
