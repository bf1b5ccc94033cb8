/** Stations' names and their platforms. */

import { t, term } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import type { Area } from "../../shared/interlocking.ts";
import type { Platform, Station } from "../../shared/line.ts";
import { platformOf } from "../../shared/linked.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Chart } from "../chart.ts";
import { doorsUnproved } from "../installations.ts";
import type { Point } from "../layout/plane.ts";
import { deskOf } from "../states.ts";
import { moveTo, widthOf } from "./ink.ts";
import { Deck, Plates, type Tone } from "./symbols.tsx";

const NAME_SIZE = 17;
const NAME_WIDTH = 136;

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
  const notes: [text: string | false | null, tone: Tone][] = [
    [doorsUnproved(view) && t("plate.doors"), "danger"],
    [view.gap_obstructed && t("plate.gap"), "danger"],
    [hold !== "dispatcher" && hold && term("hold", hold), "caution"],
    [view.bypassed.length > 0 && t("plate.bypassed"), "caution"],
    [isolated_doors.length > 0 && t("plate.isolated", { doors: isolated_doors.join() }), "caution"],
  ];
  const flags = [
    stopped && t("plate.stopped"),
    frame.held.includes(id) && t("plate.held"),
    controls.skipped_platforms.includes(id) && t("plate.skipped"),
    view.clears && t("plate.clears"),
    controls.dwells_s[id] && `${controls.dwells_s[id]} s`,
    controls.running_levels[id] && `${controls.running_levels[id]}%`,
  ].filter(Boolean);
  const at = chart.locate({ kind: "platform", id }, frame) as Point;
  return (
    <g data-subject={`platform:${id}`} transform={moveTo(at)}>
      <Deck
        width={Math.min(Math.abs(to.x - from.x), 120)}
        text={flags.join(" ") || id}
        tone={stopped ? "danger" : flags.length ? "caution" : "quiet"}
        doors={doorsUnproved(view) ? "unproved" : view.doors}
        edge={-from.outside}
      />
      <g transform={`translate(0 ${from.outside * 17})`}>
        <Plates plates={notes.filter((note): note is [string, Tone] => Boolean(note[0]))} />
      </g>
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
  const name = nameOf(station);
  const size = Math.min(NAME_SIZE, NAME_WIDTH / widthOf(name, 1));
  return (
    <g data-subject={`station:${id}`} transform={moveTo(at)}>
      <text class="station" font-size={size} y={notes.length ? -9 : 0}>
        {name}
      </text>
      <g transform="translate(0 11)">
        <Plates plates={[...new Set(notes)].map((note): [string, Tone] => [note, "caution"])} />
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
