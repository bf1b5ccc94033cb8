import { t } from "../i18n/index.ts";
import { signInAddress } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { durationText } from "../shared/wording.ts";
import { Icon } from "./Icon.tsx";
import "./banners.css";

/** Says when the data is stale or has been, when the server's disk fills, and why a command failed. */
export function Banners({ desk }: { desk: Desk }) {
  const { health, frame, age_s, gap_s, replay, disk } = desk.feed;
  const quiet = ["live", "connecting", ...(replay.value ? ["silent", "offline"] : [])];
  const notice = desk.notice.value;
  return (
    <div class="banners">
      {!quiet.includes(health.value) && (
        <div class="banner stale-data">
          <Icon name="level2" />
          <p>
            <strong role="alert">{t(`feed.${health.value}`)}</strong>{" "}
            {frame.value && !replay.value && t("feed.age", { age: durationText(age_s.value) })}
          </p>
          {health.value === "signed_out" && <a href={signInAddress()}>{t("feed.sign_in")}</a>}
          {health.value === "role_changed" && (
            <a href={location.pathname + location.search}>{t("feed.reload")}</a>
          )}
        </div>
      )}
      {health.value === "live" && gap_s.value > 0 && (
        <p class="banner gap" role="status">
          {t("feed.gap", { gap: durationText(gap_s.value) })}
        </p>
      )}
      {disk.value !== "ok" && (
        <div class={`banner disk ${disk.value}`}>
          <Icon name={disk.value === "low" ? "level2" : "level1"} />
          <p>
            <strong role="alert">{t(`disk.${disk.value}`)}</strong> {t("disk.advice")}
          </p>
        </div>
      )}
      {notice && (
        <div class="banner refusal">
          <p role="alert">{notice()}</p>
          <button
            type="button"
            aria-label={t("app.close")}
            onClick={() => {
              desk.notice.value = null;
            }}
          >
            <Icon name="close" />
          </button>
        </div>
      )}
    </div>
  );
}
