import { t, term } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import type { TrainView } from "../shared/frame.ts";
import { useInterlocking } from "../shared/interlocking.ts";
import type { ScreenProps } from "../ui/Screen.tsx";
import type { Driver } from "./driver.ts";
import { Handle } from "./Handle.tsx";
import { handleText } from "./status.ts";

interface Props {
  desk: Desk;
  train: TrainView;
}

function Modes({ desk, line, train }: Props & ScreenProps) {
  const transitions = useInterlocking(desk.feed.twin, line)?.transitions ?? [];
  const offered = transitions.filter(({ from }) => from === train.mode);
  return (
    <fieldset class="modes" disabled={!desk.feed.live.value}>
      <legend>{t("command.train.mode")}</legend>
      {train.mode === "SLEEP" && <p class="muted">{t("cab.asleep")}</p>}
      {offered.map(({ to, at_rest }) => (
        <button
          key={to}
          type="button"
          onClick={() => desk.send({ kind: "train.mode", train: train.id, mode: to })}
        >
          {term("mode", to)} {at_rest && <small class="muted">{t("cab.stops_first")}</small>}
        </button>
      ))}
    </fieldset>
  );
}

function Driving({ desk, train, driver }: Props & { driver: Driver }) {
  const disabled = !desk.feed.live.value;
  const mine = driver.train.value === train.id;
  const manual = train.mode === "CM" || train.mode === "RM";
  const other = train.handle === null ? "cab.simulated_driver" : "cab.other_driver";
  return (
    <fieldset class="driving" disabled={disabled}>
      <legend>{t("cab.driving")}</legend>
      {mine ? (
        <>
          <p>{t("cab.you_drive", { handle: handleText(driver.handle.value) })}</p>
          <Handle driver={driver} disabled={disabled} />
        </>
      ) : (
        <p class="muted">{t(manual ? other : "cab.needs_manual")}</p>
      )}
      {manual && (
        <button
          type="button"
          class={mine ? "" : "primary"}
          onClick={() => (mine ? driver.handBack() : driver.take(train))}
        >
          {t(mine ? "cab.hand_back" : "cab.take")}
        </button>
      )}
    </fieldset>
  );
}

function Brakes({ desk, train }: Props) {
  const { id, brake, release, mode } = train;
  const byOrder = brake && (release === "order" || release === "repair");
  const button = (kind: "train.release_brake" | "train.emergency_brake", look: string) =>
    desk.may(kind) && (
      <button
        type="button"
        class={look}
        disabled={!desk.feed.live.value}
        onClick={() => desk.send({ kind, train: id })}
      >
        {term("command", kind)}
      </button>
    );
  return (
    <>
      {mode !== "SLEEP" && button("train.emergency_brake", "danger")}
      {byOrder && button("train.release_brake", "primary")}
    </>
  );
}

/** What this role may do with the train. */
export function Controls({ desk, line, train, driver }: Props & ScreenProps & { driver: Driver }) {
  const allowed =
    desk.may("train.mode") || desk.may("train.drive") || desk.may("train.emergency_brake");
  return (
    <section class="panel controls" aria-label={t("cab.controls")}>
      {!allowed && <p class="muted">{t("cab.watching")}</p>}
      {desk.may("train.drive") && <Driving desk={desk} train={train} driver={driver} />}
      <Brakes desk={desk} train={train} />
      {desk.may("train.mode") && <Modes desk={desk} line={line} train={train} />}
    </section>
  );
}
