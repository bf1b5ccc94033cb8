/** Flames and smoke, in a car or in a sector: soft discs that face the camera, and rise. */

import { Color, Matrix4, MeshBasicMaterial, PlaneGeometry, Vector3 } from "three";
import { t } from "../../i18n/index.ts";
import type { Frame } from "../../shared/frame.ts";
import { longestIn } from "../../shared/line.ts";
import type { Moment } from "../../shared/playback.ts";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { drawnTexture } from "../models/canvas.ts";
import { halvesOf } from "../world/consist.ts";
import { MODEL } from "../world/dimensions.ts";
import { axesOn, spotIn, type World } from "../world/world.ts";

/** So many discs rise this far in this time, and grow to this size. */
interface Plume {
  count: number;
  rise_m: number;
  life_s: number;
  size_m: number;
  from: Color;
  to: Color;
}

const SMOKE = { life_s: 9, from: new Color(0x1c1c1e), to: new Color(0x8a8d92) };
const FLAMES = { count: 9, life_s: 1.3, from: new Color(0xffd23f), to: new Color(0xf03a0a) };
const IN_CAR: Plume[] = [
  { ...SMOKE, count: 10, rise_m: 2.2, size_m: 2.4 },
  { ...FLAMES, rise_m: 1.1, size_m: 1.1 },
];
const OVER_CAR: Plume[] = [{ ...SMOKE, count: 18, rise_m: 15, size_m: 8 }];
const OUTDOORS: Plume[] = [
  { ...SMOKE, count: 22, rise_m: 26, size_m: 13 },
  { ...FLAMES, rise_m: 2.8, size_m: 2.8 },
];
const CAPACITY = 600;
const GOLDEN_ANGLE = 2.4;

export function burningCars({ faults }: Frame): { train: string; car: number }[] {
  return faults.flatMap(({ command }) =>
    command.kind === "incident.train" && command.what === "fire" ? command : [],
  );
}

function inTrains({ frame, trains }: Moment): [Vector3, Plume[]][] {
  return burningCars(frame).flatMap(({ train, car }): [Vector3, Plume[]][] => {
    const placed = trains.get(train);
    const axes = placed && halvesOf(placed).find((half) => half.car === car)?.axes;
    if (!axes) return [];
    return [
      [spotIn(axes, 0.5, MODEL.floor_m + 0.15), IN_CAR],
      [spotIn(axes, 0, -0.7), OVER_CAR],
    ];
  });
}

/** Beside the middle of the sector's longest segment, and so on the platform in a station. */
function seatOf({ line, track, gauge }: World, sector: string): Vector3 | null {
  const segment = longestIn(line, line.sectors.find(({ id }) => id === sector)?.sections ?? []);
  if (!segment) return null;
  const side = line.platforms.find((each) => each.segment === segment.id)?.side;
  const z = side ? (side === "right" ? 1 : -1) * (gauge.halfWidth_m + 2) : 0;
  return spotIn(axesOn(track.beam(segment.id), segment.length_m / 2), 0, gauge.floor_m, z);
}

function softDisc(): MeshBasicMaterial {
  const map = drawnTexture(64, 64, (pen) => {
    const fade = pen.createRadialGradient(32, 32, 4, 32, 32, 32);
    fade.addColorStop(0, "#ffffffc8");
    fade.addColorStop(1, "#ffffff00");
    pen.fillStyle = fade;
    pen.fillRect(0, 0, 64, 64);
  });
  return new MeshBasicMaterial({ map, transparent: true, depthWrite: false });
}

export function fires(world: World): Layer {
  const discs = new Batch(new PlaneGeometry(), softDisc(), CAPACITY);
  discs.renderOrder = 3;
  const [matrix, spot, size, colour] = [new Matrix4(), new Vector3(), new Vector3(), new Color()];
  const seats = ({ frame }: Moment) =>
    frame.sectors.flatMap(({ id, fire }) => (fire && seatOf(world, id)) || []);
  return {
    object: discs,
    update({ camera, moment }) {
      discs.reset();
      const outdoors = seats(moment).map((seat): [Vector3, Plume[]] => [seat, OUTDOORS]);
      for (const [seat, plumes] of [...outdoors, ...inTrains(moment)]) {
        for (const { count, rise_m, life_s, size_m, from, to } of plumes) {
          for (let i = 0; i < count; i++) {
            const age = (moment.t / life_s + i / count) % 1;
            spot.setFromCylindricalCoords(
              size_m * (0.06 + 0.2 * age),
              i * GOLDEN_ANGLE,
              rise_m * age,
            );
            size.setScalar(size_m * (0.3 + 0.7 * age) * Math.min(1, 5 * (1 - age)));
            matrix.compose(spot.add(seat), camera.quaternion, size);
            discs.put(matrix, colour.lerpColors(from, to, age));
          }
        }
      }
    },
    labels: ({ moment }) =>
      seats(moment).map((position, i) => ({
        key: `fire ${i}`,
        text: t("alarm.fire"),
        position: position.setY(position.y + 6),
        look: "braked",
        dot: true,
        priority: 8,
      })),
  };
}
