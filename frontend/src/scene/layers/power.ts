/** The sections of the traction supply: a stripe on the beam, which is dark where there is none. */

import { Color } from "three";
import { t } from "../../i18n/index.ts";
import { INKS, SUPPLY_INKS } from "../inks.ts";
import type { Layer } from "../layer.ts";
import { girdle, Ribbons, rigidPart } from "../ribbons.ts";
import { spotOf } from "../world/spots.ts";
import type { World } from "../world/world.ts";

export function power(world: World): Layer {
  const { line, track } = world;
  const object = new Ribbons({ bands: [girdle(0.4, 0.68, 0.14)], far_px: 22, order: 2.5 });
  const places = line.supplies.flatMap(({ id }) => {
    const subject = { kind: "supply", id } as const;
    const position = spotOf(world, subject)?.point;
    return position ? [{ subject, position }] : [];
  });
  let shown: string | undefined;

  function rebuild(dead: string[]): void {
    object.reset();
    line.supplies.forEach(({ id, sections }, i) => {
      const ink = new Color(dead.includes(id) ? INKS.dead : SUPPLY_INKS[i % SUPPLY_INKS.length]);
      for (const beam of track.beams.values()) {
        if (sections.includes(beam.segment.section)) object.cover(beam, ink, rigidPart(line, beam));
      }
    });
  }

  return {
    object,
    update(sight) {
      const on = sight.layers.has("power");
      const { dead_supplies } = sight.moment.frame;
      const key = on ? dead_supplies.join() : shown;
      if (key !== shown) rebuild(dead_supplies);
      shown = key;
      object.present(sight, on);
    },
    labels: ({ camera, distance_m, moment }) =>
      (object.visible ? places : [])
        .filter(({ position }) => position.distanceTo(camera.position) < 500 + 7 * distance_m)
        .map(({ subject, position }) => {
          const dead = moment.frame.dead_supplies.includes(subject.id);
          return {
            key: `supply ${subject.id}`,
            text: t(dead ? "scene.supply_dead" : "scene.supply", subject),
            position,
            look: dead ? "supply dead" : "supply",
            dot: false,
            sides: ["below", "above"],
            priority: dead ? 6 : 4,
            subject,
          };
        }),
  };
}
