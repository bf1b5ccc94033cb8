import { t } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import { crowdingOf, type PassengerTotals, percentText } from "../shared/passengers.ts";
import { durationText, nameOf, numberText, placeText } from "../shared/wording.ts";
import type { Fact } from "../ui/fact.ts";
import { Strip } from "../ui/Indicators.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import type { Study } from "./study.ts";

/** The bars of those waiting are full at this many, or at the largest crowd. */
const LEAST_SCALE = 200;

function Bar({ share, look, text }: { share: number; look: string; text: string }) {
  return (
    <td class="bar">
      <span>{text}</span>
      <i>
        <i class={look} style={{ width: percentText(Math.min(share, 1)) }} />
      </i>
    </td>
  );
}

function Totals({ totals }: { totals: PassengerTotals }) {
  const figures: Fact[] = [
    ["demand.entered", numberText(totals.entered)],
    ["demand.delivered", numberText(totals.delivered)],
    ["demand.riding", numberText(totals.riding)],
    ["demand.waiting", numberText(totals.waiting)],
    ["demand.mean_wait", durationText(totals.waiting_s / Math.max(totals.entered, 1))],
    ["demand.peak_load", percentText(totals.peak_load)],
    ["demand.left_behind", numberText(totals.left_behind), totals.left_behind > 0 && "caution"],
    ["demand.stranded", numberText(totals.stranded), totals.stranded > 0 && "caution"],
  ];
  return <Strip label={t("demand.today")} figures={figures} />;
}

function Trains({ line, frame, twin }: { line: Line; frame: Frame; twin: string }) {
  const trains = frame.trains.filter((train) => train.trip !== null || train.passengers);
  const names = ["train", "trip", "towards", "next_stop", "passengers", "load"] as const;
  return (
    <section class="panel listing">
      <header>
        <h2>{t("demand.trains")}</h2>
      </header>
      <div class="scroll">
        <table class="grid loads" aria-label={t("demand.trains")}>
          <Headings names={names.map((name) => t(`demand.${name}`))} />
          <tbody>
            {trains.map(({ id, trip, destination, next_stop, passengers, load }) => (
              <tr key={id}>
                <td>
                  <a href={addressOf(twin, "", { select: `train:${id}` })}>{id}</a>
                </td>
                <td>{trip}</td>
                <td>{destination && placeText(line, destination)}</td>
                <td>{next_stop && placeText(line, next_stop)}</td>
                <td>{numberText(passengers ?? 0)}</td>
                <Bar share={load} look={crowdingOf(load)} text={percentText(load)} />
              </tr>
            ))}
          </tbody>
        </table>
        {trains.length === 0 && <p class="hint muted">{t("demand.no_trains")}</p>}
      </div>
    </section>
  );
}

function Stations({ line, frame }: { line: Line; frame: Frame }) {
  const crowds = new Map(frame.stations?.map((crowd) => [crowd.id, crowd]));
  const scale = Math.max(LEAST_SCALE, ...[...crowds.values()].map(({ waiting }) => waiting));
  const names = [
    "station",
    "waiting",
    "by_platform",
    "left_behind",
    "boarded",
    "alighted",
  ] as const;
  const byPlatform = (station: string) =>
    line.platforms
      .filter((platform) => platform.station === station)
      .flatMap(({ id }) => {
        const { waiting } = platformOf(frame, id);
        return waiting ? `${id} ${numberText(waiting)}` : [];
      })
      .join(" · ");
  return (
    <section class="panel listing">
      <header>
        <h2>{t("demand.stations")}</h2>
      </header>
      <div class="scroll">
        <table class="grid crowds" aria-label={t("demand.stations")}>
          <Headings names={names.map((name) => t(`demand.${name}`))} />
          <tbody>
            {line.stations.map((station) => {
              const crowd = crowds.get(station.id);
              const { waiting = 0, left_behind = 0, boarded = 0, alighted = 0 } = crowd ?? {};
              return (
                <tr key={station.id} data-station={station.id}>
                  <td>{nameOf(station)}</td>
                  <Bar share={waiting / scale} look="roomy" text={numberText(waiting)} />
                  <td class="muted">{byPlatform(station.id)}</td>
                  <td class={left_behind ? "caution" : ""}>{numberText(left_behind)}</td>
                  <td>{numberText(boarded)}</td>
                  <td>{numberText(alighted)}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      <p class="hint muted">{t("demand.left_hint")}</p>
    </section>
  );
}

export function NowTab({ study: { desk, line } }: { study: Study }) {
  const frame = desk.feed.frame.value;
  if (!frame?.passengers)
    return <p class="blank muted">{t(frame ? "demand.none_hint" : "app.loading")}</p>;
  return (
    <>
      <Totals totals={frame.passengers} />
      <div class="halves">
        <Trains line={line} frame={frame} twin={desk.feed.twin} />
        <Stations line={line} frame={frame} />
      </div>
    </>
  );
}
