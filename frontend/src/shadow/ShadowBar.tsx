import { t } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { useLoaded } from "../shared/loading.ts";
import { durationText } from "../shared/wording.ts";
import { addressOf } from "../ui/Views.tsx";
import "./shadow.css";

/** Marks every page of a shadow twin, and says how its feed is doing. */
export function ShadowBar({ desk }: { desk: Desk }) {
  const shadow = desk.feed.frame.value?.shadow;
  if (!shadow) return null;
  const { feed, age_s, fresh, stale, unshown } = shadow;
  return (
    <section class="shadow-bar" aria-label={t("shadow.title")}>
      <strong class="stamp">{t("shadow.title")}</strong>
      <span role="status" class={feed === "lost" ? "error" : feed === "live" ? "" : "caution"}>
        {t(`shadow_feed.${feed}`)}
      </span>
      {feed === "live" && <span>{t("shadow.newest", { age: durationText(age_s ?? 0) })}</span>}
      {feed !== "waiting" && <span>{t("shadow.fresh_count", { count: fresh })}</span>}
      {stale > 0 && <span class="caution">{t("shadow.stale_count", { count: stale })}</span>}
      {unshown.length > 0 && (
        <span class="caution" title={unshown.join(", ")}>
          {t("shadow.unshown_count", { count: unshown.length })}
        </span>
      )}
      <span class="muted purpose">{t("shadow.hint")}</span>
      <a href="/">{t("shadow.to_simulation")}</a>
    </section>
  );
}

/** Leads to the installation's shadow twins, if it has any. */
export function ShadowLinks({ twin }: { twin: string }) {
  const shadows = useLoaded(() => get<{ id: string }[]>("shadows"), []) ?? [];
  return (
    <>
      {shadows
        .filter(({ id }) => id !== twin)
        .map(({ id }) => (
          <a key={id} class="shadow-link" href={addressOf(id, "")}>
            {t("shadow.link", { id })}
          </a>
        ))}
    </>
  );
}
