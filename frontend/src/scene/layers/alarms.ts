/** A pin at each place that has an alarm, named after the gravest there. */

import { Group, Vector3 } from "three";
import { term } from "../../i18n/index.ts";
import { placeOf, splitShelved } from "../../shared/alarms.ts";
import type { Alarm, Frame } from "../../shared/frame.ts";
import { inScene, type Subject, subjectText } from "../../shared/selection.ts";
import { pointOn } from "../../shared/track.ts";
import { SIDES, type Side } from "../declutter.ts";
import type { Label, Layer, Sight } from "../layer.ts";
import { spotOf } from "../world/spots.ts";
import { middleOf, type World } from "../world/world.ts";

const PIN_SIDES: Side[] = ["below", ...SIDES];

interface Pin {
  subject: Subject;
  /** The gravest first. */
  alarms: [Alarm, ...Alarm[]];
}

/** A train's pin is moved with it. */
type PinLabel = Label & { subject: Subject };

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
    else pins.set(key, { subject, alarms: [alarm] });
  }
  return pins;
}

function labelOf(key: string, { subject, alarms }: Pin, position: Vector3): PinLabel {
  const [{ code, level, acknowledged }, ...more] = alarms;
  return {
    key,
    text: term("alarm", code) + (more.length ? ` +${more.length}` : ""),
    position,
    look: `pin grade-${level}${acknowledged ? "" : " unseen"}`,
    dot: true,
    sides: PIN_SIDES,
    priority: { 1: 9.4, 2: 7, 3: 6 }[level],
    subject,
  };
}

export function alarms(world: World): Layer {
  const points = new Map<string, Vector3>();
  let seen: Frame | undefined;
  let labels: PinLabel[] = [];

  function place(subject: Subject, sight: Sight): Vector3 | undefined {
    if (subject.kind === "train") return new Vector3();
    const point = points.get(subjectText(subject)) ?? pointOf(world, subject, sight);
    if (point) points.set(subjectText(subject), point);
    return point;
  }

  return {
    object: new Group(),
    labels(sight) {
      const { moment, layers } = sight;
      if (!layers.has("alarms")) return [];
      if (moment.frame !== seen) {
        labels = [...pinsOf(world, sight)].flatMap(([key, pin]) => {
          const position = place(pin.subject, sight);
          return position ? labelOf(key, pin, position) : [];
        });
      }
      seen = moment.frame;
      return labels.filter(({ subject, position }) => {
        if (subject.kind !== "train") return true;
        const train = moment.trains.get(subject.id);
        return train && pointOn(train.path, train.middle_m, position);
      });
    },
  };
}
