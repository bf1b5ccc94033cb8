import { useMemo } from "preact/hooks";
import { Commanding } from "../dispatch/commands/Commanding.tsx";
import { Commander } from "../dispatch/commands/commander.ts";
import { couplingOffers } from "../dispatch/commands/coupling.ts";
import type { Situation } from "../dispatch/facts.ts";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { TrainView } from "../shared/frame.ts";

interface Props {
  desk: Desk;
  situation: Situation;
  train: TrainView;
}

/** Opens the part of a train's menu that couples, uncouples and rescues. */
export function CouplingButton({ desk, situation, train }: Props) {
  const commander = useMemo(() => new Commander(desk), [desk]);
  if (!desk.may("train.couple")) return null;
  const offers = () => {
    const permitted = couplingOffers(situation, train).filter(({ kind }) => desk.may(kind));
    return permitted.length ? [permitted] : [];
  };
  return (
    <>
      <button
        type="button"
        aria-haspopup="menu"
        disabled={!desk.feed.live.value}
        onClick={(event) => {
          const { left, bottom } = event.currentTarget.getBoundingClientRect();
          // Not `dropMenu`, which would select the train anew and so move the camera.
          commander.menu.value = { subject: { kind: "train", id: train.id }, at: [left, bottom] };
        }}
      >
        {t("pair.commands")}
      </button>
      <Commanding
        commander={commander}
        situation={situation}
        only={{ offers, otherwise: "pair.no_partner" }}
      />
    </>
  );
}
