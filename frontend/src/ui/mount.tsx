import { type FunctionComponent, render } from "preact";
import { adoptLanguage } from "../i18n/index.ts";
import { placeInAddress } from "../replay/address.ts";
import { openReplay } from "../replay/session.ts";
import { Desk } from "../shared/desk.ts";
import { Feed } from "../shared/feed.ts";
import { DeskContext } from "./desk-context.ts";
import { SecondStep } from "./SecondStep.tsx";

/** Starts a view of the twin that the page's template names. */
export function mount(View: FunctionComponent<{ desk: Desk }>): void {
  const root = document.getElementById("app") as HTMLElement;
  const feed = new Feed(root.dataset.twin ?? "");
  adoptLanguage();
  const desk = new Desk(feed);
  render(
    <DeskContext.Provider value={desk}>
      <View desk={desk} />
      <SecondStep desk={desk} />
    </DeskContext.Provider>,
    root,
  );
  // The present must not flash by on the way to a replay.
  const place = placeInAddress();
  if (place) void openReplay(desk, place).then(() => feed.start());
  else feed.start();
}
