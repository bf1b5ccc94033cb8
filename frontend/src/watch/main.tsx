/** The page for an audience: a guest's, a kiosk's or a presenter's. */

import { effect } from "@preact/signals";
import { render } from "preact";
import { adoptLanguage } from "../i18n/index.ts";
import { SceneControl } from "../scene/control.ts";
import { listLinks } from "../share/links.ts";
import { actAsGuest, get, linkHasEnded } from "../shared/api.ts";
import { Desk } from "../shared/desk.ts";
import { Feed, retryDelayMs } from "../shared/feed.ts";
import { parseFrame } from "../shared/frame.ts";
import { followCues } from "./cues.ts";
import { keepScreenOn, runKiosk } from "./kiosk.ts";
import { Follower, Presenter } from "./presentation.ts";
import { pause, type Tour, Visit } from "./visit.ts";
import { Connecting, Ended, WatchView } from "./WatchView.tsx";

const FIGURES_EVERY_MS = 10_000;

const root = document.getElementById("app") as HTMLElement;
const query = new URLSearchParams(location.search);

/** A kiosk may be switched on before its network is. */
async function insist<T>(load: () => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await load();
    } catch (error) {
      if (linkHasEnded(error)) throw error;
      await pause(retryDelayMs(failures, Math.random()));
    }
  }
}

function startKiosk(visit: Visit, control: SceneControl): void {
  keepScreenOn();
  void runKiosk(visit, (view) => control.set(view));
  setInterval(async () => {
    if (!visit.touring.peek()) return;
    const state = await get(`twins/${encodeURIComponent(visit.home)}/state`).catch(() => null);
    if (state) visit.homeFrame.value = parseFrame(JSON.stringify(state));
  }, FIGURES_EVERY_MS);
}

async function start(): Promise<void> {
  const guest = !root.dataset.twin;
  if (guest) {
    actAsGuest(location.hash.match(/[\w-]+/)?.[0] ?? "none");
    addEventListener("hashchange", () => location.reload());
  }
  const [link, tours] = await Promise.all([
    guest ? insist(() => get<{ id: number; twin: string }>("link")) : null,
    insist(() => get<Tour[]>("tours")),
  ]);
  const kiosk = query.has("kiosk");
  const share = (!guest && Number(query.get("present"))) || undefined;
  const desk = new Desk(new Feed(link?.twin ?? root.dataset.twin ?? ""));
  const visit = new Visit(desk.feed, tours, { owner: !guest, share });
  const control = new SceneControl(desk.selection);
  const follower = link && !kiosk ? new Follower(link.id, visit, control) : null;
  const presenter = share ? new Presenter(share, visit, control) : null;
  followCues(visit, control, follower?.following);
  if (kiosk) startKiosk(visit, control);
  render(<WatchView {...{ desk, visit, control, guest, kiosk, follower, presenter }} />, root);
  desk.feed.start();
  effect(() => void (desk.feed.line.value && !visit.touring.peek() && visit.findUnfit()));
  if (presenter) {
    const links = await insist(() => listLinks(visit.home));
    if (!links.some(({ id }) => id === share)) presenter.room.end();
  }
}

adoptLanguage();
render(<Connecting />, root);
start().catch((error) => {
  if (!linkHasEnded(error)) throw error;
  render(<Ended />, root);
});
