/** Choosing a tour, waiting for it, and reading it. */

import { t } from "../i18n/index.ts";
import { type ScenarioView, said } from "../sandbox/scenario.ts";
import type { Tour, Visit } from "./visit.ts";

interface Props {
  visit: Visit;
  /** Null ends the tour. Without this, the viewer has no choice. */
  onChoose?(tour: Tour | null): void;
}

export function TourMenu({ visit, onChoose }: Required<Props>) {
  return (
    <nav class="tour-menu" aria-label={t("tour.title")}>
      <h3>{t("tour.title")}</h3>
      <ul>
        {visit.tours.map((tour) => {
          const reason = visit.unfit.value[tour.id];
          const why = reason && t("tour.lacking", { reason: said(reason) });
          return (
            <li key={tour.id}>
              <button
                type="button"
                disabled={Boolean(why)}
                title={why}
                onClick={() => onChoose(tour)}
              >
                <strong>{said(tour.title)}</strong>
                <span class="muted">{why ?? said(tour.summary)}</span>
              </button>
            </li>
          );
        })}
      </ul>
    </nav>
  );
}

export function TourWish({ visit }: Props) {
  const wish = visit.wish.value;
  if (!wish) return null;
  return (
    <div class="panel notice">
      <p role="status">{t(`tour.${wish}`)}</p>
      <button type="button" onClick={() => visit.goTo(visit.twin.value)}>
        {t(wish === "preparing" || wish === "busy" ? "app.cancel" : "app.close")}
      </button>
    </div>
  );
}

export function TourCaption({ visit, scenario, onChoose }: Props & { scenario: ScenarioView }) {
  const { clock, sandbox } = visit.feed.frame.value ?? {};
  const { id, title, caption, taken, steps, done } = scenario;
  const touring = visit.touring.value;
  const next = done && visit.playable[visit.playable.findIndex((tour) => tour.id === id) + 1];
  const pace = clock?.jumping
    ? t("sandbox.skipping")
    : sandbox?.hurrying && !done && t("tour.faster", { speed: clock?.speed ?? 1 });
  return (
    <section class="panel tour" aria-label={t("tour.stamp")}>
      <header>
        <h2>{said(title)}</h2>
        <progress aria-label={t("tour.progress")} max={steps + 1} value={taken.length + +done} />
        <span class="caution">{pace}</span>
      </header>
      <p class="words" role="status">
        {said(caption)}
      </p>
      <footer>
        <small class="muted">{t("tour.aside")}</small>
        {touring && onChoose && (
          <button type="button" onClick={() => onChoose(null)}>
            {t("tour.leave")}
          </button>
        )}
        {touring && onChoose && next && (
          <button type="button" class="primary" onClick={() => onChoose(next)}>
            {t("tour.next", { title: said(next.title) })}
          </button>
        )}
      </footer>
    </section>
  );
}
