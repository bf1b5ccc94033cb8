/** The commands to a signal, a switch, a section and a platform, in groups. */

import { t, term } from "../../i18n/index.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Situation } from "../facts.ts";
import { controlOf, lieOf, routesBySignal } from "../states.ts";
import { ask, faultDuration, give, levelField, numberOr, type Offer, type Start } from "./offer.ts";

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
    [
      ask("fault.switch", {
        fields: [faultDuration()],
        command: (seconds) => ({ kind: "fault.switch", switch: id, seconds: numberOr(seconds) }),
      }),
    ],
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
    [
      ask("fault.axle_counter", {
        fields: [faultDuration()],
        command: (seconds) => ({ kind: "fault.axle_counter", section, seconds: numberOr(seconds) }),
      }),
    ],
  ];
}

export function platformOffers({ frame }: Situation, platform: string): Offer[][] {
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
  ];
}
