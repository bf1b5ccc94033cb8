import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { TrainView } from "../shared/frame.ts";
import type { Line, Vehicle } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { clockText } from "../shared/time.ts";
import { durationText, numberText, placeText, refusalText } from "../shared/wording.ts";
import { Choices } from "../ui/Choices.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { type Fact, Facts } from "../ui/Facts.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Speedometer } from "./Speedometer.tsx";

const LEVELS = [100, 90, 80, 70].map((percent) => [percent, `${percent}%`] as const); // WP 5.5.3
/** Less than this is not worth a dispatcher's attention. */
const ON_TIME_S = 10;

interface Props {
  desk: Desk;
  line: Line;
  train: TrainView;
  vehicle: Vehicle;
}

function delayText({ trip, delay_s }: TrainView): string | null {
  if (!trip) return null;
  if (Math.abs(delay_s) < ON_TIME_S) return t("train.on_time");
  return t(delay_s > 0 ? "train.late" : "train.early", { time: durationText(delay_s) });
}

function cellsText({ cells }: TrainView): string | null {
  if (!cells.length) return null;
  return NETWORKS.map((network, i) => cells[i] ?? t("train.detached", { network })).join(" · ");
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

export function TrainPanel({ desk, line, train, vehicle }: Props) {
  const place = (id: string | null) => id && placeText(line, id);
  const facts: Fact[] = [
    [
      "train.state",
      [term("activity", train.activity), place(train.platform)].filter(Boolean).join(" · "),
    ],
    [
      "train.authority",
      train.authority_m === null ? null : `${numberText(Math.max(0, train.authority_m))} m`,
    ],
    ["train.next_stop", place(train.next_stop)],
    ["train.due", train.next_stop_t === null ? null : clockText(train.next_stop_t)],
    ["train.destination", place(train.destination)],
    ["train.trip", train.trip ?? (train.destination && t("train.empty_run"))],
    ["train.delay", delayText(train)],
    ["train.cells", cellsText(train)],
    ["train.doors", term("doors", train.doors)],
    ["train.mode", term("mode", train.mode)],
  ];
  if (!desk.may("train.running_level"))
    facts.push(["train.running_level", `${train.running_level}%`]);
  return (
    <>
      <Speedometer train={train} top_kmh={vehicle.max_speed_kmh} />
      {train.brake && (
        <p class="note error">
          <Icon name="level1" /> {t("train.brake_cause", { cause: term("brake", train.brake) })}
        </p>
      )}
      <Facts facts={facts} />
      <Commands desk={desk} train={train} />
      {train.waiting && train.waiting.blocker !== "emergency_brake" && (
        <p class="note caution">
          {t("train.waiting", { reason: refusalText(line, train.waiting) })}
        </p>
      )}
    </>
  );
}
