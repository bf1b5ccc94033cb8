/** Trains' maintenance switches, which are turned by ordinary commands. */

import { useComputed } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { TrainView } from "../shared/frame.ts";

function isStabled({ activity, work_state }: TrainView): boolean {
  return activity === "asleep" || work_state === "standby" || work_state === "cleaning";
}

function useTrains(desk: Desk, wanted: (train: TrainView) => boolean): string[] {
  const found = useComputed(() => {
    const trains = desk.feed.frame.value?.trains ?? [];
    return JSON.stringify(trains.filter(wanted).map((train) => train.id)); // as text, it seldom changes
  });
  return JSON.parse(found.value);
}

export function useTrainsOut(desk: Desk): string[] {
  return useTrains(desk, (train) => train.maintenance);
}

/** The switch brakes a train where it is, so it is offered only for one that is stabled. */
export function TrainSwitch({ desk, train }: { desk: Desk; train: string }) {
  const out = useTrainsOut(desk).includes(train);
  const stabled = useTrains(desk, isStabled).includes(train);
  if (!desk.may("train.maintenance")) return null;
  if (!out && !stabled) return <span class="muted">{t("upkeep.on_duty", { train })}</span>;
  return (
    <button type="button" onClick={() => desk.send({ kind: "train.maintenance", train, on: !out })}>
      {t(out ? "upkeep.give_back" : "upkeep.take_out", { train })}
    </button>
  );
}

export function TrainsOut({ desk }: { desk: Desk }) {
  const trains = useTrainsOut(desk);
  if (trains.length === 0) return null;
  return (
    <section class="panel toolbar pinned">
      <p class="grow">{t("upkeep.trains_out", { trains: trains.join(", ") })}</p>
      {trains.map((train) => (
        <TrainSwitch key={train} desk={desk} train={train} />
      ))}
    </section>
  );
}
