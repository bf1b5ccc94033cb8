/** The commands to a signal, a switch, a section and a platform, in groups. */

import { t, term } from "../../i18n/index.ts";
import { longestIn, sectorAt } from "../../shared/line.ts";
import { platformOf } from "../../shared/linked.ts";
import { platformSettings } from "../../shared/settings.ts";
import { nameOf, sectorText } from "../../shared/wording.ts";
import type { Situation } from "../facts.ts";
import { controlOf, lieOf, routesBySignal } from "../states.ts";
import { liftOffer, sectorWork, supplyOffers } from "./installations.ts";
import {
  ask,
  countField,
  flip,
  give,
  inject,
  levelField,
  named,
  numberOr,
  type Offer,
  partField,
  type Start,
  whatField,
  when,
} from "./offer.ts";

export function signalOffers({ interlocking, frame }: Situation, signal: string): Offer[][] {
  const { manual_signals, closed_signals, blocked_signals } = frame.controls;
  const route = routesBySignal(frame, interlocking).get(signal)?.id;
  const start = (kind: Start["kind"]): Offer => ({
    kind: kind === "call_on" ? "route.call_on" : "route.set",
    text: t(`track_start.${kind}`),
    start: { signal, kind },
  });
  const leads = interlocking.routes.some((each) => each.signal === signal);
  return [
    leads ? [start("train"), start("shunting"), start("call_on")] : [],
    route ? [give({ kind: "route.cancel", route }), give({ kind: "route.release", route })] : [],
    [
      give({ kind: closed_signals.includes(signal) ? "signal.reopen" : "signal.close", signal }),
      give({ kind: blocked_signals.includes(signal) ? "signal.unblock" : "signal.block", signal }),
      give({
        kind: manual_signals.includes(signal) ? "routing.automatic" : "routing.manual",
        signal,
      }),
    ],
  ];
}

export function switchOffers({ frame }: Situation, id: string): Offer[][] {
  const { locked_switches, blocked_switches, authorised_switches } = frame.controls;
  const control = controlOf(frame, id);
  const central = control === "central";
  const granted = !authorised_switches.includes(id);
  const moves = (["normal", "reverse"] as const)
    .filter((position) => position !== lieOf(frame, id))
    .map((position) =>
      give(
        { kind: central ? "switch.move" : "switch.move_locally", switch: id, position },
        t(central ? "track.move" : "track.move_locally", { position: term("value", position) }),
      ),
    );
  const modes = ["central", "local", "emergency"]
    .filter((mode) => mode !== control)
    .map((mode) =>
      give(
        { kind: "switch.control", switch: id, mode },
        t("track.take_control", { mode: term("value", mode) }),
      ),
    );
  return [
    moves,
    [
      give({ kind: locked_switches.includes(id) ? "switch.unlock" : "switch.lock", switch: id }),
      give({ kind: blocked_switches.includes(id) ? "switch.unblock" : "switch.block", switch: id }),
    ],
    [
      give(
        { kind: "switch.authorise", switch: id, granted },
        granted ? undefined : t("track.withdraw"),
      ),
      ...modes,
    ],
    [inject("fault.switch", [], () => ({ kind: "fault.switch", switch: id }))],
  ];
}

function diversionOffers({ line, frame }: Situation, section: string): Offer[] {
  if (frame.controls.diversions.some((diversion) => diversion.section === section)) {
    return [give({ kind: "service.restore", section })];
  }
  const options = [
    ["", t("track.nearest")] as const,
    ...line.stations.map((station) => [station.id, nameOf(station)] as const),
  ];
  return [
    ask("service.short_turns", {
      hint: "track.short_turns_hint",
      fields: [
        { label: t("track.turn_one"), options },
        { label: t("track.turn_other"), options },
      ],
      command: (...chosen) => ({
        kind: "service.short_turns",
        section,
        stations: chosen.filter(Boolean),
      }),
    }),
    give({ kind: "service.single_track", section }),
  ];
}

/** For the zones, the sector and the supply section that a section lies in. */
function surroundingOffers(situation: Situation, section: string): Offer[][] {
  const { line, frame } = situation;
  const own = line.segments.filter((each) => each.section === section).map(({ id }) => id);
  const sector = sectorAt(line, section);
  const supply = line.supplies.find(({ sections }) => sections.includes(section))?.id;
  return [
    frame.zones.flatMap(({ id, segments }) =>
      id != null && segments.some((each) => own.includes(each)) ? liftOffer(id) : [],
    ),
    sector ? named(sectorText(line, sector.id), sectorWork(situation, sector).flat()) : [],
    supply ? named(supply, supplyOffers(situation, supply).flat()) : [],
  ];
}

function obstacleOffer({ line }: Situation, section: string): Offer {
  const max = Math.floor(longestIn(line, [section])?.length_m ?? 0);
  return inject(
    "incident.obstacle",
    [whatField(["object", "person"]), { label: t("offer.offset"), min: 0, max, optional: true }],
    (what, offset) => ({ kind: "incident.obstacle", section, what, offset_m: numberOr(offset) }),
  );
}

export function sectionOffers(situation: Situation, section: string): Offer[][] {
  const { blocked_sections, disturbed_sections, limits_kmh } = situation.frame.controls;
  const blocked = blocked_sections.includes(section);
  const limit_kmh = limits_kmh[section];
  return [
    [
      give({ kind: blocked ? "section.unblock" : "section.block", section }),
      ask("speed_limit.set", {
        fields: [{ label: t("argument.kmh"), min: 15, max: 120, initial: `${limit_kmh ?? 45}` }],
        command: (kmh) => ({ kind: "speed_limit.set", section, kmh: Number(kmh) }),
      }),
      ...(limit_kmh ? [give({ kind: "speed_limit.cancel", section })] : []),
      ...(disturbed_sections.includes(section) ? [give({ kind: "section.reset", section })] : []),
    ],
    diversionOffers(situation, section),
    [give({ kind: "camera.section", section })],
    ...surroundingOffers(situation, section),
    [
      inject("fault.axle_counter", [], () => ({ kind: "fault.axle_counter", section })),
      obstacleOffer(situation, section),
    ],
  ];
}

function platformDoorOffers({ line, frame }: Situation, platform: string): Offer[][] {
  const { doors } = platformOf(frame, platform);
  const open = doors === "closed" || doors === "closing";
  const segment = line.platforms.find(({ id }) => id === platform)?.segment;
  const section = line.segments.find(({ id }) => id === segment)?.section ?? "";
  const trains = frame.trains.filter((each) => each.platform === platform);
  return [
    [
      give({ kind: "camera.section", section }),
      ...when(
        trains.some(({ clearing }) => clearing),
        give({ kind: "platform.confirm_clear", platform }),
      ),
      ...when(
        trains.length,
        give(
          { kind: "platform.doors", platform, open },
          t(open ? "offer.open_doors" : "offer.close_doors"),
        ),
      ),
      ask("platform.isolate_door", {
        fields: [countField("argument.door", line.platform_doors[platform] ?? 1)],
        command: (door) => ({
          kind: "platform.isolate_door",
          platform,
          door: Number(door),
          on: true,
        }),
      }),
      ...platformSettings(frame, platform).map(flip),
    ],
    [
      inject("fault.platform", [partField(["door_status", "door_drive", "gap"])], (part) => ({
        kind: "fault.platform",
        platform,
        part,
      })),
    ],
  ];
}

export function platformOffers(situation: Situation, platform: string): Offer[][] {
  const { frame } = situation;
  const { stopped_platforms, skipped_platforms, dwells_s, running_levels } = frame.controls;
  const skipped = skipped_platforms.includes(platform);
  const stopped = stopped_platforms.includes(platform);
  const initial = `${dwells_s[platform] ?? ""}`;
  return [
    [
      give({
        kind: frame.held.includes(platform) ? "platform.release" : "platform.hold",
        platform,
      }),
      give({ kind: "platform.depart", platform }),
      give({ kind: skipped ? "platform.unskip" : "platform.skip", platform }),
    ],
    [
      ask("platform.dwell", {
        fields: [{ label: t("track.dwell_seconds"), min: 15, max: 600, optional: true, initial }],
        command: (seconds) => ({ kind: "platform.dwell", platform, seconds: numberOr(seconds) }),
      }),
      ask("platform.running_level", {
        fields: [levelField(running_levels[platform] ?? 100)],
        command: (level) => ({ kind: "platform.running_level", platform, percent: Number(level) }),
      }),
    ],
    [give({ kind: stopped ? "platform.reset_stop" : "platform.emergency_stop", platform })],
    ...platformDoorOffers(situation, platform),
  ];
}
