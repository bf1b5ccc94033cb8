/** Stations' names and their platforms. */

import { t, term } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Area } from "../../shared/interlocking.ts";
import { type Platform, type Station, stationSector } from "../../shared/line.ts";
import { platformOf } from "../../shared/linked.ts";
import { joined, nameOf } from "../../shared/wording.ts";
import type { Chart } from "../chart.ts";
import { doorsUnproved } from "../installations.ts";
import type { Point } from "../layout/plane.ts";
import { deskOf } from "../states.ts";
import { moveTo, widthOf } from "./ink.ts";
import { sectorPlates } from "./Restrictions.tsx";
import { Deck, Plates, type Tone } from "./symbols.tsx";

const NAME_SIZE = 17;
const NAME_WIDTH = 136;
const WIDEST_DECK = 130;

interface Props {
  chart: Chart;
  frame: Frame;
}

function PlatformDeck({ chart, frame, platform }: Props & { platform: Platform }) {
  const { id, segment, from_m, to_m } = platform;
  const { controls } = frame;
  const [from, to] = [chart.schematic.spot(segment, from_m), chart.schematic.spot(segment, to_m)];
  const stopped = controls.stopped_platforms.includes(id);
  const view = platformOf(frame, id);
  const { hold, isolated_doors } = view;
  const unproved = doorsUnproved(frame, id);
  const flags = [
    stopped && t("plate.stopped"),
    view.gap_obstructed ? t("plate.gap") : unproved && t("plate.doors"),
    frame.held.includes(id) && t("plate.held"),
    hold !== "dispatcher" && hold && `(${term("hold", hold)})`,
    controls.skipped_platforms.includes(id) && t("plate.skipped"),
    view.clears && t("plate.clears"),
    view.bypassed.length > 0 && t("plate.bypassed"),
    isolated_doors.length > 0 && t("plate.isolated", { doors: isolated_doors.join() }),
    controls.dwells_s[id] && `${controls.dwells_s[id]} s`,
    controls.running_levels[id] && `${controls.running_levels[id]}%`,
  ];
  const text = joined(flags, " ");
  const width = Math.max(Math.min(Math.abs(to.x - from.x), 120), widthOf(text ?? "", 11) + 4);
  const at = chart.locate({ kind: "platform", id }, frame) as Point;
  return (
    <g data-subject={`platform:${id}`} transform={moveTo(at)}>
      <Deck
        width={Math.min(width, WIDEST_DECK)}
        text={text ?? id}
        tone={stopped || unproved ? "danger" : text ? "caution" : "quiet"}
        doors={unproved && view.doors === "closed" ? "unproved" : view.doors}
        edge={-from.outside}
      />
    </g>
  );
}

function Name({ chart, frame, station }: Props & { station: Station }) {
  const { id } = station;
  const at = chart.locate({ kind: "station", id }, frame);
  if (!at) return null;
  const area = chart.interlocking.areas.find(({ stations }) => stations.includes(id));
  const notes = frame.controls.diversions
    .filter(({ stations }) => stations.includes(id))
    .map(({ by }) => t(by === "short_turns" ? "plate.turning" : "plate.single_track"));
  if (area && deskOf(frame, area.id) !== "centre") notes.push(t("plate.station"));
  const sector = stationSector(chart.line, id);
  const plates = [
    ...(sector ? sectorPlates(frame, sector) : []),
    ...[...new Set(notes)].map((note): [string, Tone] => [note, "caution"]),
  ];
  const name = nameOf(station);
  const size = Math.min(NAME_SIZE, NAME_WIDTH / widthOf(name, 1));
  return (
    <g data-subject={`station:${id}`} transform={moveTo(at)}>
      <text class="station" font-size={size} y={plates.length ? -9 : 0}>
        {name}
      </text>
      <g transform="translate(0 11)">
        <Plates plates={plates} />
      </g>
    </g>
  );
}

function DepotName({ chart, frame, area }: Props & { area: Area }) {
  const at = chart.locate({ kind: "area", id: area.id }, frame);
  if (!at) return null;
  const local = deskOf(frame, area.id) !== "centre";
  return (
    <g data-subject={`area:${area.id}`} transform={moveTo(at)}>
      <text class="station" font-size={NAME_SIZE}>
        {t("scene.depot")}
      </text>
      <g transform="translate(0 -20)">
        <Plates plates={local ? [[t("track_desk.depot"), "caution"]] : []} />
      </g>
    </g>
  );
}

export function Stations(props: Props) {
  const { platforms, stations } = props.chart.line;
  return (
    <g>
      {platforms.map((platform) => (
        <PlatformDeck key={platform.id} {...props} platform={platform} />
      ))}
      {props.chart.interlocking.areas
        .filter((area) => area.stations.length === 0)
        .map((area) => (
          <DepotName key={area.id} {...props} area={area} />
        ))}
      {stations.map((station) => (
        <Name key={station.id} {...props} station={station} />
      ))}
    </g>
  );
}
