/** The name and the state of an element of the line, in words. */

import { type Key, t, term } from "../i18n/index.ts";
import type { Frame } from "../shared/frame.ts";
import { aspectOf, type Interlocking } from "../shared/interlocking.ts";
import { type Line, sectorAt, stationSector } from "../shared/line.ts";
import { platformOf } from "../shared/linked.ts";
import type { Subject } from "../shared/selection.ts";
import { platformSettings, settingTexts } from "../shared/settings.ts";
import {
  durationText,
  holdText,
  joined,
  numberText,
  placeText,
  sectorText,
  zoneText,
} from "../shared/wording.ts";
import { type Fact, unusual } from "../ui/fact.ts";
import { platformDoorText, sectorFacts, supplyFacts } from "./installations.ts";
import { controlOf, deskOf, lieOf, routesBySignal, trackStates, wantedBy } from "./states.ts";

export interface Circumstances {
  line: Line;
  frame: Frame;
}

export interface Situation extends Circumstances {
  interlocking: Interlocking;
}

type Describe = (situation: Situation, id: string) => Fact[];

export function titleOf(line: Line, { kind, id }: Subject): string {
  if (kind === "sector") return sectorText(line, id);
  return kind === "station" ? placeText(line, id) : t(`subject.${kind}`, { id });
}

/** A row that names the restrictions which are on, if any are. */
function restrictions(...all: [on: boolean, name: Key][]): Fact[] {
  const on = all.filter(([on]) => on).map(([, name]) => t(name));
  return on.length ? [["track.restrictions", on.join(" · "), "caution"]] : [];
}

function areaFact({ line, interlocking, frame }: Situation, segment: string | undefined): Fact {
  const section = line.segments.find(({ id }) => id === segment)?.section ?? "";
  const area = interlocking.areas.find(({ sections }) => sections.includes(section));
  return ["track.area", area && `${area.id} · ${t(`track_desk.${deskOf(frame, area.id)}`)}`];
}

const signal: Describe = (situation, id) => {
  const { line, interlocking, frame } = situation;
  const { controls } = frame;
  const route = routesBySignal(frame, interlocking).get(id);
  const manual = controls.manual_signals.includes(id);
  const locking: Fact[] = route
    ? [
        ["track.route_kind", t(`track_route.${route.kind}`)],
        ["track.route_train", route.train],
        ["track.approach_locked", term("value", String(route.approach_locked))],
      ]
    : [];
  if (route?.release_s != null) {
    locking.push(["track.release_in", durationText(route.release_s), "caution"]);
  }
  const wanted = interlocking.routes.flatMap((each): Fact[] => {
    const train = each.signal === id && wantedBy(frame, each.id);
    return train ? [["track.wanted_route", `${each.id} · ${train}`, "caution"]] : [];
  });
  return [
    ["track.aspect", t(`track_aspect.${aspectOf(frame, id)}`)],
    ["track.route", route?.id],
    ...locking,
    ...wanted,
    ["track.routing", t(manual ? "track.manual" : "track.automatic"), manual && "caution"],
    ...restrictions(
      [controls.closed_signals.includes(id), "track.closed"],
      [controls.blocked_signals.includes(id), "track.blocked"],
    ),
    areaFact(situation, line.signals.find((each) => each.id === id)?.segment),
  ];
};

const turnout: Describe = (situation, id) => {
  const { line, frame } = situation;
  const { controls } = frame;
  const { normal = "", reverse = "" } = line.switches.find((each) => each.id === id) ?? {};
  const held = [...frame.locked, ...frame.overlaps].some(
    (leg) => leg === normal || leg === reverse,
  );
  const [lie, control] = [lieOf(frame, id), controlOf(frame, id)];
  return [
    ["track.position", t(`track_lie.${lie}`), lie === "undetected" && "error"],
    ["track.route_locked", term("value", String(held))],
    ["track.control", term("value", control), control !== "central" && "caution"],
    ...restrictions(
      [controls.locked_switches.includes(id), "track.locked"],
      [controls.blocked_switches.includes(id), "track.blocked"],
      [controls.authorised_switches.includes(id), "track.authorised"],
    ),
    areaFact(situation, normal),
  ];
};

const section: Describe = (situation, id) => {
  const { line, frame } = situation;
  const { controls } = frame;
  const segments = line.segments.filter(({ section }) => section === id);
  const own = (segment: string) => segments.some((each) => each.id === segment);
  const stateOf = trackStates(frame);
  const state = segments.map((each) => stateOf(each)).find((each) => each !== "clear") ?? "clear";
  const trains = frame.trains.filter(({ track, behind }) => [track, ...behind].some(own));
  const limit_kmh = controls.limits_kmh[id];
  const line_kmh = Math.max(...segments.map((each) => each.limit_kmh));
  const zones = frame.zones.filter((zone) => zone.segments.some(own));
  const sector = sectorAt(line, id)?.id;
  const diversion = controls.diversions.find(({ section }) => section === id);
  return [
    ["train.state", t(`track_state.${state}`), state === "disturbed" && "error"],
    ["panel.trains", trains.map((train) => train.id).join(", ") || null],
    ["track.length", `${numberText(segments.reduce((sum, each) => sum + each.length_m, 0))} m`],
    limit_kmh
      ? ["track.temporary_limit", `${limit_kmh} km/h`, "caution"]
      : ["track.limit", `${line_kmh} km/h`],
    ...restrictions(
      [controls.blocked_sections.includes(id), "track.blocked"],
      [diversion?.by === "short_turns", "track.short_turns"],
      [diversion?.by === "single_track", "track.single_track"],
    ),
    ...unusual(["track.zone", joined(zones.map(zoneText)), "error"]),
    ...(sector ? [["state.sector", sectorText(line, sector)] as Fact] : []),
    ...sectorFacts(situation, sector ?? ""),
    areaFact(situation, segments[0]?.id),
  ];
};

const platform: Describe = (situation, id) => {
  const { line, frame } = situation;
  const { controls } = frame;
  const { station = "", segment } = line.platforms.find((each) => each.id === id) ?? {};
  const trains = frame.trains.filter((train) => train.platform === id);
  const view = platformOf(frame, id);
  const [dwell_s, level] = [controls.dwells_s[id], controls.running_levels[id]];
  return [
    ["trip.station", placeText(line, station)],
    ["panel.trains", trains.map((train) => train.id).join(", ") || null],
    ["cab.platform_doors", ...platformDoorText(frame, id)],
    ["track.dwell", dwell_s ? durationText(dwell_s) : t("track.automatic"), !!dwell_s && "caution"],
    ["train.running_level", `${level ?? 100}%`, !!level && "caution"],
    ...restrictions(
      [controls.stopped_platforms.includes(id), "track.stopped"],
      [controls.skipped_platforms.includes(id), "track.skipped"],
    ),
    ...unusual(
      ["cab.departure", frame.held.includes(id) && holdText(view.hold), "caution"],
      ["state.also", joined(settingTexts(platformSettings(frame, id))), "caution"],
    ),
    areaFact(situation, segment),
  ];
};

const station: Describe = (situation, id) => {
  const { line, frame } = situation;
  const platforms = line.platforms.filter(({ station }) => station === id);
  const coming = frame.trains.filter((train) => train.next_stop === id && !train.platform);
  return [
    ["track.platforms", platforms.map((each) => each.id).join(", ")],
    ["station.approaching", coming.map((train) => train.id).join(", ") || null],
    ...sectorFacts(situation, stationSector(line, id)?.id ?? ""),
    areaFact(situation, platforms[0]?.segment),
  ];
};

const area: Describe = ({ line, interlocking, frame }, id) => {
  const stations = interlocking.areas.find((each) => each.id === id)?.stations ?? [];
  const failed = frame.faults.flatMap(({ command }) =>
    command.kind === "fault.stc" && command.area === id ? term("part", command.part) : [],
  );
  const desk = deskOf(frame, id);
  return [
    ["track.worked_from", t(`track_desk.${desk}`), desk !== "centre" && "caution"],
    [
      "panel.stations",
      stations.map((each) => placeText(line, each)).join(", ") || t("scene.depot"),
    ],
    ["panel.trains", frame.trains.filter((train) => train.area === id).length],
    ["track.failed", failed.join(", ") || null, failed.length > 0 && "error"],
  ];
};

const DESCRIPTIONS = {
  signal,
  switch: turnout,
  section,
  platform,
  station,
  area,
  sector: sectorFacts,
  supply: supplyFacts,
};

/** Null for a train or a mast, and for what the line does not have. */
export function factsOf(situation: Situation, { kind, id }: Subject): Fact[] | null {
  if (kind === "train" || kind === "site") return null;
  const { line, interlocking } = situation;
  const known = {
    signal: line.signals,
    switch: line.switches,
    section: line.segments.map(({ section }) => ({ id: section })),
    platform: line.platforms,
    station: line.stations,
    area: interlocking.areas,
    sector: line.sectors,
    supply: line.supplies,
  }[kind].some((each) => each.id === id);
  return known ? DESCRIPTIONS[kind](situation, id) : null;
}
