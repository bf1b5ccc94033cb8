/** What the presenter and the guests are told about a presentation. */

import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { knownAddress } from "../share/links.ts";
import { QrCode } from "../share/QrCode.tsx";
import { setter } from "../ui/Fields.tsx";
import { addressOf } from "../ui/Views.tsx";
import type { Follower, Presenter } from "./presentation.ts";

export function Invitation({ url }: { url: string }) {
  return (
    <figure class="panel invitation">
      <QrCode text={url} />
      <figcaption>{t("watch.scan")}</figcaption>
    </figure>
  );
}

export function PresenterBar({ presenter, home }: { presenter: Presenter; home: string }) {
  const inviting = useSignal(false);
  const [state, audience] = [presenter.room.state.value, presenter.room.heard.value];
  const url = state === "open" && knownAddress(presenter.link);
  return (
    <>
      <div class={`panel notice${state === "open" ? " on-air" : ""}`}>
        <p role="status">
          {state === "open"
            ? `${t("present.on")} · ${t("present.count", { ...audience })}`
            : t(`present.${state}`)}
        </p>
        {url && (
          <button
            type="button"
            aria-pressed={inviting.value}
            onClick={() => setter(inviting)(!inviting.value)}
          >
            {t("present.qr")}
          </button>
        )}
        <a href={addressOf(home, "")}>{t("present.stop")}</a>
      </div>
      {url && inviting.value && <Invitation url={url} />}
    </>
  );
}

export function FollowerBar({ follower }: { follower: Follower }) {
  const away = follower.away.value;
  if (!follower.presenting.value) return null;
  return (
    <div class={`panel notice${away ? "" : " on-air"}`}>
      <p role="status">{t(away ? "present.away" : "present.following")}</p>
      <button
        type="button"
        class={away ? "primary" : ""}
        onClick={() => setter(follower.away)(!away)}
      >
        {t(away ? "present.rejoin" : "present.break")}
      </button>
    </div>
  );
}
