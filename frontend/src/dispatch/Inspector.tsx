import { PairPanel } from "../coupling/PairPanel.tsx";
import { t } from "../i18n/index.ts";
import { OtherViews } from "../live/OtherViews.tsx";
import { TrainNotes, trainFacts } from "../live/TrainState.tsx";
import { kmh } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import type { Fact } from "../ui/fact.ts";
import { factsOf, type Situation, titleOf } from "./facts.ts";
import type { Workstation } from "./workstation.ts";

/** The state of what is selected, and the way to its commands and its other views. */
export function Inspector({ station, situation }: { station: Workstation; situation: Situation }) {
  const { line, frame } = situation;
  const { selection, feed } = station.desk;
  const subject = selection.value;
  const train = subject?.kind === "train" && frame.trains.find(({ id }) => id === subject.id);
  const facts: Fact[] | null = train
    ? [["train.speed", `${kmh(train.speed_mps)} km/h`], ...trainFacts(line, train)]
    : subject && factsOf(situation, subject);
  if (!subject || !facts) {
    return (
      <section class="panel inspector" aria-label={t("panel.details")}>
        <p class="muted">{t("track.hint")}</p>
      </section>
    );
  }
  return (
    <section class="panel inspector" aria-label={t("panel.details")}>
      <header>
        <h2>{titleOf(line, subject)}</h2>
        <button type="button" aria-haspopup="menu" onClick={(e) => station.dropMenu(subject, e)}>
          {t("track.commands")}
        </button>
      </header>
      {train && <TrainNotes line={line} train={train} />}
      {train && <PairPanel line={line} frame={frame} train={train} />}
      <Facts facts={facts} />
      <OtherViews twin={feed.twin} subject={subject} />
    </section>
  );
}
