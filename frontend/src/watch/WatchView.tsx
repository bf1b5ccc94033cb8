import { useEffect, useRef } from "preact/hooks";
import { CameraWall } from "../cameras/CameraWall.tsx";
import { t } from "../i18n/index.ts";
import { SceneTools } from "../live/SceneTools.tsx";
import { SceneView } from "../live/SceneView.tsx";
import { ForkMark } from "../sandbox/ForkMark.tsx";
import type { SceneControl } from "../scene/control.ts";
import type { Desk } from "../shared/desk.ts";
import { clockText } from "../shared/time.ts";
import { nameOf } from "../shared/wording.ts";
import { Banners } from "../ui/Banners.tsx";
import { LanguageSwitch } from "../ui/LanguageSwitch.tsx";
import { Logo } from "../ui/Logo.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Headline } from "./Headline.tsx";
import { Intro, Ticker } from "./Intro.tsx";
import { FollowerBar, Invitation, PresenterBar } from "./Presenting.tsx";
import type { Follower, Presenter } from "./presentation.ts";
import { TourCaption, TourMenu, TourWish } from "./Tours.tsx";
import type { Tour, Visit } from "./visit.ts";
import "../ui/theme.css";
import "../ui/top-bar.css";
import "./watch.css";

interface Props {
  desk: Desk;
  visit: Visit;
  control: SceneControl;
  guest: boolean;
  kiosk: boolean;
  follower: Follower | null;
  presenter: Presenter | null;
}

export function Connecting() {
  return <p class="curtain muted">{t("feed.connecting")}…</p>;
}

export function Ended() {
  return (
    <main class="curtain">
      <Logo size={56} />
      <div role="alert">
        <h1>{t("feed.link_ended")}</h1>
      </div>
      <p class="muted">{t("watch.ended_hint")}</p>
      <LanguageSwitch />
    </main>
  );
}

function Head({ desk, visit, guest, kiosk }: Props) {
  const { line, frame, live, health } = desk.feed;
  const title = line.value ? nameOf(line.value) : "Beamtwin";
  const state = live.value ? "live" : health.value === "connecting" ? "connecting" : "stale";
  const paused = frame.value?.clock.paused && "clock.paused";
  const status =
    (live.value && (visit.touring.value ? "tour.stamp" : paused)) || (`feed.${state}` as const);
  useEffect(() => {
    document.title = line.value ? `${title} · Beamtwin` : title;
  }, [title, line.value]);
  return (
    <header>
      <div class="brand">
        <Logo size={34} />
        <div>
          <h1>{title}</h1>
          <p class="muted">
            <span class={`health ${state}`}>{t(status)}</span>{" "}
            {frame.value && <time>{clockText(frame.value.t)}</time>}
          </p>
          <ForkMark feed={desk.feed} />
        </div>
      </div>
      {visit.homeFrame.value && (kiosk || !visit.touring.value) && (
        <Headline frame={visit.homeFrame.value} />
      )}
      <div class="account">
        {!guest && !kiosk && <a href={addressOf(visit.home, "")}>{t("watch.back")}</a>}
        <LanguageSwitch />
      </div>
    </header>
  );
}

export function WatchView(props: Props) {
  const { desk, visit, control, guest, kiosk, follower, presenter } = props;
  const clearing = useRef<HTMLDivElement>(null);
  const { line, frame, health } = desk.feed;
  if (health.value === "link_ended") return <Ended />;
  const scenario = visit.scenario.value;
  const stale = health.value !== "live" && health.value !== "connecting";
  const led = kiosk || follower?.following.value;
  const choose = (tour: Tour | null) => {
    follower?.breakAway();
    if (tour) void visit.startTour(tour.id);
    else visit.goTo(visit.home);
  };
  const cameras = frame.value?.cameras.filter(({ cause }) => cause !== "power_up").slice(-1) ?? [];
  const invites = guest && kiosk && new URLSearchParams(location.search).has("qr");
  return (
    <div class={`watch-view${kiosk ? " kiosk" : ""}${stale ? " is-stale" : ""}`}>
      <Head {...props} />
      <main>
        <div class="picture">
          <SceneView desk={desk} control={control} clearing={clearing} />
          <div class="clear" ref={clearing}>
            <div class="notices">
              <Banners desk={desk} />
              {presenter && <PresenterBar presenter={presenter} home={visit.home} />}
              {follower && <FollowerBar follower={follower} />}
              {!led && <TourWish visit={visit} />}
              {line.value && <Ticker desk={desk} line={line.value} />}
              {line.value && frame.value && scenario && (
                <CameraWall
                  desk={desk}
                  line={line.value}
                  frame={{ ...frame.value, cameras }}
                  most={1}
                />
              )}
            </div>
            {!frame.value && <Connecting />}
            {invites && <Invitation url={`${location.origin}/watch${location.hash}`} />}
            {!kiosk && <SceneTools desk={desk} control={control} />}
          </div>
        </div>
        {scenario ? (
          <TourCaption visit={visit} scenario={scenario} onChoose={led ? undefined : choose} />
        ) : (
          line.value && (
            <aside class="panel guide">
              <Intro line={line.value} />
              {!kiosk && (
                <>
                  <p class="how muted">{t("watch.how")}</p>
                  <TourMenu visit={visit} onChoose={choose} />
                </>
              )}
              {!guest && !kiosk && !presenter && <a href="?kiosk">{t("tour.kiosk")}</a>}
            </aside>
          )
        )}
      </main>
    </div>
  );
}
