import { t } from "../i18n/index.ts";
import { NETWORKS } from "../shared/radio.ts";
import type { Measure, NetworkHealth } from "./api.ts";
import { Judged } from "./Judged.tsx";
import { limitText, unitOf } from "./measures.ts";

const OF_EACH: Measure[] = ["delay_mean_ms", "delay_p95_ms", "loss", "handovers_in_time"];

/** Today's train control, against its limits. */
export function Headline({ health }: { health: NetworkHealth }) {
  const { link, service } = health.limits;
  const awake = health.trains.filter((train) => train.in_session);
  const twice = awake.filter(({ links }) => links.every(({ cell, silent }) => cell && !silent));
  const limit = (measure: Measure, limits = link) => (
    <dd class="muted">
      {t("net.limit", { limit: `${limitText(measure, limits)} ${unitOf(measure)}` })}
    </dd>
  );
  return (
    <section class="panel headline" aria-label={t("net.headline")}>
      <dl>
        <div>
          <dt class="muted">{t("net.redundant")}</dt>
          <dd class={twice.length < awake.length ? "caution" : ""}>
            {twice.length} / {awake.length}
          </dd>
          <dd class="muted">{t("net.now")}</dd>
        </div>
        <div>
          <dt class="muted">{t("net.either")}</dt>
          <dd>
            <Judged measure="availability" value={health.availability} limits={service} />
            <small>%</small>
          </dd>
          {limit("availability", service)}
        </div>
        {OF_EACH.map((measure) => (
          <div key={measure}>
            <dt class="muted">{t(`headline.${measure as "loss"}`)}</dt>
            <dd>
              {NETWORKS.map((id) => (
                <span key={id} class={`of-${id}`}>
                  <small>{id}</small>
                  <Judged measure={measure} value={health.networks[id][measure]} limits={link} />
                </span>
              ))}
              <small>{unitOf(measure)}</small>
            </dd>
            {limit(measure)}
          </div>
        ))}
      </dl>
    </section>
  );
}
