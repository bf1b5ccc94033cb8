/** A pin at each place that has an alarm, named after the gravest there. */

import { Group, type Vector3 } from "three";
import { term } from "../../i18n/index.ts";
import { placeOf, splitShelved } from "../../shared/alarms.ts";
import type { Alarm, Frame } from "../../shared/frame.ts";
import { inScene, type Subject, subjectText } from "../../shared/selection.ts";
import { pointOn } from "../../shared/track.ts";
import { SIDES } from "../declutter.ts";
import type { Layer, Sight } from "../layer.ts";
import { spotOf } from "../world/spots.ts";
import { middleOf, type World } from "../world/world.ts";

interface Pin {
  subject: Subject;
  /** The gravest first. */
  alarms: [Alarm, ...Alarm[]];
  /** Of what does not move. */
  point: Vector3 | undefined;
}

function pointOf(world: World, { kind, id }: Subject, { areas }: Sight): Vector3 | undefined {
  if (kind === "station") return world.stations.get(id);
  if (kind === "site") return world.masts.get(id)?.antenna;
  const area = kind === "area" && areas?.find((each) => each.id === id);
  if (area) {
    const section = area.sections[area.sections.length >> 1] ?? "";
    const station = world.stations.get(area.stations[area.stations.length >> 1] ?? "");
    return station ?? spotOf(world, { kind: "section", id: section })?.point;
  }
  const platform = kind === "platform" && world.line.platforms.find((each) => each.id === id);
  return platform ? middleOf(world.track, [platform]) : spotOf(world, { kind, id })?.point;
}

function pinsOf(world: World, sight: Sight): Map<string, Pin> {
  const pins = new Map<string, Pin>();
  const { shown } = splitShelved(sight.moment.frame.alarms);
  for (const alarm of shown.sort((a, b) => a.level - b.level || a.id - b.id)) {
    const subject = placeOf(world.line, alarm);
    if (!subject) continue;
    const key = `pin ${subjectText(inScene(world.line, subject) ?? subject)}`;
    const pin = pins.get(key);
    if (pin) pin.alarms.push(alarm);
    else pins.set(key, { subject, alarms: [alarm], point: pointOf(world, subject, sight) });
  }
  return pins;
}

export function alarms(world: World): Layer {
  let seen: Frame | undefined;
  let pins = new Map<string, Pin>();
  return {
    object: new Group(),
    labels(sight) {
      const { moment, layers } = sight;
      if (!layers.has("alarms")) return [];
      if (moment.frame !== seen) pins = pinsOf(world, sight);
      seen = moment.frame;
      return [...pins].flatMap(([key, { subject, alarms, point }]) => {
        const train = subject.kind === "train" && moment.trains.get(subject.id);
        const position = train ? pointOn(train.path, train.middle_m) : point;
        if (!position) return [];
        const [{ code, level, acknowledged }, ...more] = alarms;
        return {
          key,
          text: term("alarm", code) + (more.length ? ` +${more.length}` : ""),
          position,
          look: `pin grade-${level}${acknowledged ? "" : " unseen"}`,
          dot: true,
          sides: ["below", ...SIDES],
          priority: { 1: 9.4, 2: 7, 3: 6 }[level],
          subject,
        };
      });
    },
  };
}
