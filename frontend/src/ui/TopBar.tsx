import { useEffect } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import { ReplayBar, ReplayButton } from "../replay/ReplayBar.tsx";
import { SandboxBar } from "../sandbox/SandboxBar.tsx";
import { ShadowBar, ShadowLinks } from "../shadow/ShadowBar.tsx";
import { ShareButton } from "../share/ShareButton.tsx";
import { csrfToken } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { nameOf } from "../shared/wording.ts";
import { Annunciator } from "./Annunciator.tsx";
import { Clock } from "./Clock.tsx";
import { LanguageSwitch } from "./LanguageSwitch.tsx";
import { Logo } from "./Logo.tsx";
import { Views } from "./Views.tsx";
import "./top-bar.css";

/** The head of every view of a twin. */
export function TopBar({ desk }: { desk: Desk }) {
  const { line, me, live, frame, replay } = desk.feed;
  const title = line.value ? nameOf(line.value) : "Beamtwin";
  const past = replay.value ? `${t("replay.title")} · ` : "";
  const mark = past + (desk.feed.isSandbox.value ? `${t("sandbox.title")} · ` : "");
  const present = live.value ? "live" : frame.peek() ? "stale" : "connecting";
  const health = past ? "replay" : present;
  useEffect(() => {
    document.title = line.value ? `${mark}${title} · Beamtwin` : title;
  }, [mark, title, line.value]);
  return (
    <header class="top-bar">
      <div class="brand">
        <Logo size={34} />
        <div>
          <h1>{title}</h1>
          <p class="muted">
            Beamtwin · <span class={`health ${health}`}>{t(`feed.${health}`)}</span>
          </p>
        </div>
      </div>
      <Clock desk={desk} />
      <div class="account">
        {me.value && (
          <p>
            {me.value.name}
            <span class="muted">{term("role", me.value.role)}</span>
          </p>
        )}
        <LanguageSwitch />
        <form method="post" action="/sign-out">
          <input type="hidden" name="csrfmiddlewaretoken" value={csrfToken()} />
          <button type="submit">{t("app.sign_out")}</button>
        </form>
      </div>
      <div class="second-row">
        <Views twin={desk.feed.twin} />
        <ShadowLinks twin={desk.feed.twin} />
        <ReplayButton desk={desk} />
        {me.value?.can_share && !past && <ShareButton twin={desk.feed.twin} />}
        <Annunciator desk={desk} />
      </div>
      {past ? <ReplayBar desk={desk} /> : <SandboxBar desk={desk} />}
      {!past && <ShadowBar desk={desk} />}
    </header>
  );
}
