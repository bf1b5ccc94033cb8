import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Stage } from "../scene/stage.ts";
import { useCoverage } from "../shared/coverage.ts";
import type { Feed } from "../shared/feed.ts";
import { type Carrier, GRADES, NETWORK_INK, NETWORKS } from "../shared/radio.ts";
import { Choices } from "../ui/Choices.tsx";
import { CheckField, setter } from "../ui/Fields.tsx";

function Key({ ink, text }: { ink: string; text: string }) {
  return (
    <li>
      <i style={{ background: ink }} />
      {text}
    </li>
  );
}

/** Chooses what the scene shows of the radio network, and explains its colours. */
export function RadioSwitches({ feed, stage }: { feed: Feed; stage: Stage }) {
  const on = useSignal(false);
  const masts = useSignal(true);
  const links = useSignal(true);
  const choice = useSignal<Carrier | "off">("best");
  const carrier = on.value && choice.value !== "off" ? choice.value : null;
  const segments = useCoverage(feed, carrier !== null);
  useEffect(() => {
    stage.radio.masts = masts.value;
    stage.radio.links = on.value && links.value;
  }, [stage, on.value, masts.value, links.value]);
  useEffect(() => {
    stage.radio.coverage = carrier && segments && { carrier, segments };
  }, [stage, carrier, segments]);
  const named = (id: string) => t("net.network", { id });
  return (
    <>
      <button type="button" aria-pressed={on.value} onClick={() => setter(on)(!on.value)}>
        {t("radio.layer")}
      </button>
      {on.value && (
        <section class="radio-switches" aria-label={t("radio.layer")}>
          <div class="panel">
            <div>
              <CheckField label={t("radio.masts")} value={masts} />
              <CheckField label={t("radio.links")} value={links} />
              <ul>
                {NETWORKS.map((id) => (
                  <Key key={id} ink={NETWORK_INK[id]} text={id} />
                ))}
              </ul>
              <Choices<Carrier | "off">
                label={t("radio.coverage")}
                options={[
                  ["best", t("radio.best")],
                  ...NETWORKS.map((id) => [id, named(id)] as const),
                  ["off", t("radio.off")],
                ]}
                value={choice.value}
                onChoose={setter(choice)}
              />
            </div>
            {carrier && (
              <ul>
                <li class="muted">{t(segments ? "radio.legend" : "app.loading")}</li>
                {GRADES.map(({ name, ink, rsrp_dbm }) => (
                  <Key
                    key={name}
                    ink={ink}
                    text={name === "thin" || name === "none" ? t(`radio.${name}`) : `≥ ${rsrp_dbm}`}
                  />
                ))}
              </ul>
            )}
          </div>
        </section>
      )}
    </>
  );
}
