import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { joined, kmh, placeText } from "../shared/wording.ts";

/** A few plain words on what is being seen. */
export function Intro({ line }: { line: Line }) {
  return (
    <div class="intro">
      <h2>{t("watch.heading")}</h2>
      <p>{t("watch.words", { stations: line.stations.length, trains: line.trains.length })}</p>
    </div>
  );
}

/** How the selected train is doing. */
export function Ticker({ desk, line }: { desk: Desk; line: Line }) {
  const subject = desk.selection.value;
  const trains = subject?.kind === "train" ? desk.feed.frame.value?.trains : [];
  const train = trains?.find(({ id }) => id === subject?.id);
  if (!train) return null;
  return (
    <p class="ticker">
      {joined([
        t("watch.train", { train: train.id, speed: kmh(train.speed_mps) }),
        train.next_stop && t("watch.next_stop", { station: placeText(line, train.next_stop) }),
      ])}
    </p>
  );
}
