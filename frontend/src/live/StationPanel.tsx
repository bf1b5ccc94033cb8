import { platformDoorText, sectorFacts } from "../dispatch/installations.ts";
import { t } from "../i18n/index.ts";
import type { Desk, Subject } from "../shared/desk.ts";
import type { Frame, TrainView } from "../shared/frame.ts";
import { type Line, type Station, stationSector } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import { clockText } from "../shared/time.ts";
import { holdText, numberText, placeText } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import { PlatformDisplay } from "../ui/PlatformDisplay.tsx";

const APPROACHING_SHOWN = 4;

interface Props {
  desk: Desk;
  line: Line;
  frame: Frame;
  station: Station;
  onSelect(subject: Subject): void;
}

export function StationPanel({ desk, line, frame, station, onSelect }: Props) {
  const platforms = line.platforms.filter((platform) => platform.station === station.id);
  const crowd = frame.stations?.find(({ id }) => id === station.id);
  const approaching = frame.trains
    .filter(
      (train) =>
        train.next_stop === station.id && !platforms.some(({ id }) => id === train.platform),
    )
    .sort((a, b) => (a.next_stop_t ?? 0) - (b.next_stop_t ?? 0))
    .slice(0, APPROACHING_SHOWN);
  const row = (train: TrainView, due: number | null) => (
    <li key={train.id}>
      <button type="button" onClick={() => onSelect({ kind: "train", id: train.id })}>
        <strong>{train.id}</strong>
        <span class="wide">
          {train.destination && t("train.towards", { place: placeText(line, train.destination) })}
        </span>
        {due !== null && <time class="muted">{clockText(due)}</time>}
      </button>
    </li>
  );
  return (
    <>
      {platforms.map((platform) => {
        const { id } = platform;
        const view = platformOf(frame, id);
        const held = frame.held.includes(id);
        const kind = held ? "platform.release" : "platform.hold";
        const trains = frame.trains.filter((train) => train.platform === id);
        return (
          <section
            key={id}
            class="platform"
            aria-label={t("station.platform", { id })}
            data-platform={id}
            data-hold={view.hold}
            data-doors={view.doors}
          >
            <h3>
              {t("station.platform", { id })}{" "}
              {held && <span class="caution">{holdText(view.hold)}</span>}
            </h3>
            {desk.may(kind) && (
              <button
                type="button"
                class={held ? "primary" : ""}
                disabled={!desk.feed.live.value}
                onClick={() => desk.send({ kind, platform: id })}
              >
                {t(held ? "station.release" : "station.hold")}
              </button>
            )}
            <ul class="rows">
              {trains.map((train) => row(train, null))}
              {trains.length === 0 && <li class="muted">{t("station.free")}</li>}
            </ul>
            <PlatformDisplay line={line} frame={frame} platform={platform} />
            <Facts facts={[["cab.platform_doors", ...platformDoorText(frame, id)]]} />
          </section>
        );
      })}
      {crowd && (
        <Facts
          facts={[
            ["demand.waiting", numberText(crowd.waiting)],
            [
              "demand.left_today",
              numberText(crowd.left_behind),
              crowd.left_behind > 0 && "caution",
            ],
          ]}
        />
      )}
      <Facts facts={sectorFacts({ line, frame }, stationSector(line, station.id)?.id ?? "")} />
      {approaching.length > 0 && (
        <section class="platform">
          <h3>{t("station.approaching")}</h3>
          <ul class="rows">{approaching.map((train) => row(train, train.next_stop_t))}</ul>
        </section>
      )}
    </>
  );
}
