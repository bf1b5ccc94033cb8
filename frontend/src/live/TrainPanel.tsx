import { useSignal } from "@preact/signals";
import { CouplingButton } from "../coupling/CouplingButton.tsx";
import { PairPanel } from "../coupling/PairPanel.tsx";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import type { Interlocking } from "../shared/interlocking.ts";
import type { Line, Vehicle } from "../shared/line.ts";
import { Choices } from "../ui/Choices.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Facts } from "../ui/Facts.tsx";
import { Speedometer } from "./Speedometer.tsx";
import { TrainNotes, trainFacts } from "./TrainState.tsx";

const LEVELS = [100, 90, 80, 70].map((percent) => [percent, `${percent}%`] as const); // WP 5.5.3

interface Props {
  desk: Desk;
  line: Line;
  frame: Frame;
  interlocking: Interlocking | null;
  train: TrainView;
  vehicle: Vehicle;
}

function Commands({ desk, train }: Pick<Props, "desk" | "train">) {
  const asking = useSignal(false);
  const { id } = train;
  const disabled = !desk.feed.live.value;
  const brake = () => {
    void desk.send({ kind: "train.emergency_brake", train: id });
    return true;
  };
  return (
    <>
      {desk.may("train.running_level") && (
        <div class="field">
          <span class="muted">{t("train.running_level")}</span>
          <Choices
            label={t("train.running_level")}
            options={LEVELS}
            value={train.running_level}
            disabled={disabled}
            onChoose={(percent) => desk.send({ kind: "train.running_level", train: id, percent })}
          />
        </div>
      )}
      {train.brake && desk.may("train.release_brake") && (
        <button
          type="button"
          class="primary"
          disabled={disabled}
          onClick={() => desk.send({ kind: "train.release_brake", train: id })}
        >
          {t("train.release")}
        </button>
      )}
      {train.brake !== "dispatcher" && desk.may("train.emergency_brake") && (
        <button
          type="button"
          class="danger"
          disabled={disabled}
          onClick={() => {
            asking.value = true;
          }}
        >
          {t("train.brake")}
        </button>
      )}
      {asking.value && (
        <Dialog
          title={t("train.brake_question", { id })}
          action={t("train.brake_confirm")}
          look="danger"
          onConfirm={brake}
          onClose={() => {
            asking.value = false;
          }}
        >
          <p class="muted">{t("train.brake_warning")}</p>
        </Dialog>
      )}
    </>
  );
}

export function TrainPanel({ desk, line, frame, interlocking, train, vehicle }: Props) {
  const facts = trainFacts(line, train);
  if (!desk.may("train.running_level"))
    facts.push(["train.running_level", `${train.running_level}%`]);
  return (
    <>
      <Speedometer train={train} top_kmh={vehicle.max_speed_kmh} />
      <TrainNotes line={line} train={train} />
      <PairPanel line={line} frame={frame} train={train} />
      <Commands desk={desk} train={train} />
      {interlocking && (
        <CouplingButton desk={desk} situation={{ line, frame, interlocking }} train={train} />
      )}
      <Facts facts={facts} />
    </>
  );
}
