/** People on the platforms, who gather before a train and board it when the doors open. */

import { Color, MathUtils, Matrix4, Vector3 } from "three";
import { stationSector } from "../../shared/line.ts";
import { platformOf, sectorOf } from "../../shared/linked.ts";
import type { Layer, Sight } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { addPerson } from "../models/person.ts";
import { dyed, ORIGIN, Solid } from "../models/solid.ts";
import { countedShare, waitingShare } from "../world/crowds.ts";
import { doorPitch, MODEL } from "../world/dimensions.ts";
import { layoutOf } from "../world/platforms.ts";
import { randomFor } from "../world/random.ts";
import { spotIn, type World } from "../world/world.ts";

/** Nobody stands so near the camera as to fill the picture. */
const ELBOW_M = 4.5;
const REACH_M = 500;
const PER_DOOR = 6;
const WALK_MPS = 1.1;
/** From the doors starting to open until the first steps forward. */
const PAUSE_S = 3;
/** After a train, the platform stays empty this long and then fills again as long. */
const LULL_S = 25;
const COATS = [0xd9534f, 0x4f86c6, 0xe8c14a, 0x59a77a, 0xf2f2f2, 0x30384a, 0xe08ab0, 0xc98a50].map(
  (hex) => new Color(hex),
);

export function passengers(world: World): Layer {
  const { line, gauge, track } = world;
  const figure = addPerson(new Solid().finish(0.6), ORIGIN, 0xffffff).geometry();
  const people = new Batch(figure, dyed(), 600);
  const pitch_m = line.vehicles[0] ? doorPitch(line.vehicles[0]) : MODEL.length_m;
  const crowds = line.platforms.map((platform, index) => {
    const layout = layoutOf(world, platform);
    const random = randomFor(index, 5);
    // Doors are spaced from the stop mark.
    const way = track.beam(platform.segment).segment.traffic === "backward" ? -1 : 1;
    const room_m = Math.max(0, layout.back_m - layout.edge_m - 2.1);
    const places = Array.from(
      { length: Math.floor(layout.length_m / pitch_m) * PER_DOOR },
      (_, i) => {
        const door = way * (layout.length_m / 2 - (Math.floor(i / PER_DOOR) + 0.5) * pitch_m);
        return {
          door,
          x: door + ((i % PER_DOOR) - 2.5) * 0.85 + (random() - 0.5) * 0.4,
          out_m: layout.edge_m + 1 + random() * room_m,
          turn: layout.across(Math.PI / 2) + (random() - random()) * 1.8,
          size: 0.88 + random() * 0.18,
          coat: COATS[Math.floor(random() * COATS.length)],
          /** Those with the lowest come first. */
          rank: random(),
        };
      },
    );
    const sector = stationSector(line, platform.station)?.id ?? "";
    const centre = spotIn(layout.middle);
    return { layout, places, sector, centre, share: 0, opened_t: Number.NaN, closed_t: -Infinity };
  });
  const [matrix, size, feet] = [new Matrix4(), new Vector3(), new Vector3()];

  function draw(crowd: (typeof crowds)[number], { moment, calm, camera }: Sight): void {
    const { t, frame } = moment;
    const { platform, across, edge_m, middle } = crowd.layout;
    const { doors, next, waiting } = platformOf(frame, platform.id);
    const counted = waiting === null ? null : countedShare(waiting, crowd.places.length);
    if (sectorOf(frame, crowd.sector).fire) return;
    const open = doors !== "closed";
    if (open && !(crowd.opened_t <= t)) {
      crowd.opened_t = t;
      crowd.share ||= counted ?? waitingShare(t, t);
    } else if (!open) {
      if (crowd.opened_t <= t) crowd.closed_t = t;
      if (crowd.closed_t > t) crowd.closed_t = -Infinity;
      crowd.opened_t = Number.NaN;
      const due = next.find((train) => train.stops !== false && !train.ends);
      const back = MathUtils.smoothstep(t - crowd.closed_t, LULL_S, 2 * LULL_S);
      crowd.share = counted ?? back * waitingShare(t, due?.arrives_t);
    }
    for (const { door, x, out_m, turn, size: tall, coat, rank } of crowd.places) {
      if (rank >= Math.max(crowd.share, counted ?? 0)) continue;
      const way_m = Math.hypot(door - x, out_m - edge_m) + 1;
      const boards = open && rank >= (counted ?? 0); // the others wait for another train
      const walked_m = boards ? Math.max(0, t - crowd.opened_t - PAUSE_S - 7 * rank) * WALK_MPS : 0;
      if (walked_m > way_m) continue;
      const gone = calm ? 0 : walked_m / way_m;
      matrix
        .makeRotationY(gone > 0 ? across(Math.PI / 2) : turn)
        .scale(size.setScalar(tall))
        .setPosition(
          MathUtils.lerp(x, door, MathUtils.smoothstep(gone, 0, 0.55)),
          gauge.floor_m + (gone && 0.04 * Math.abs(Math.sin(walked_m * 4.5))),
          across(MathUtils.lerp(out_m, edge_m - 0.5, gone * gone)),
        );
      feet.setFromMatrixPosition(matrix.premultiply(middle));
      if (feet.distanceTo(camera.position) > ELBOW_M) people.put(matrix, coat);
    }
  }

  return {
    object: people,
    update(sight) {
      const { camera, quality } = sight;
      people.reset();
      for (const crowd of crowds) {
        const near = crowd.centre.distanceTo(camera.position) < REACH_M * quality.reach + 60;
        if (near) draw(crowd, sight);
        else crowd.opened_t = Number.NaN;
      }
    },
  };
}
