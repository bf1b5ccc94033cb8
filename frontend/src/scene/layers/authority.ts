/** The selected train's movement authority: a ribbon on the beam, and a bar where it ends. */

import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  DynamicDrawUsage,
  Group,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  Vector3,
} from "three";
import { t } from "../../i18n/index.ts";
import type { PlacedTrain } from "../../shared/playback.ts";
import { type Leg, pathLength, pointOn, type Track } from "../../shared/track.ts";
import type { Layer } from "../layer.ts";
import { BEAM_HEIGHT_M, BEAM_WIDTH_M } from "../world/dimensions.ts";
import { axesAt, type World } from "../world/world.ts";

const RINGS = 400;
const OUT = BEAM_WIDTH_M / 2 + 0.13;
const TOP = BEAM_HEIGHT_M + 0.13;
/** Over the top of the beam and a little way down its sides, as (right, up). */
const SADDLE = [
  [-OUT, 1.05],
  [-OUT, TOP],
  [OUT, TOP],
  [OUT, 1.05],
] as const;

/** From the train's front as it is drawn to the end of authority in its newest report. */
export function authorityOf(
  track: Track,
  train: PlacedTrain,
): { path: Leg[]; from_m: number; to_m: number } | null {
  const { view, vehicle } = train;
  if (view.authority_m === null) return null;
  const front = train.path.findLastIndex((leg) => leg.beam.segment.id === view.track);
  const path = track.extend(train.path.slice(0, front + 1), view.ahead);
  const from_m = Math.min(train.middle_m, train.reported_m) + vehicle.length_m / 2;
  const to_m = Math.min(
    train.reported_m + vehicle.length_m / 2 + view.authority_m,
    pathLength(path),
  );
  return to_m > from_m ? { path, from_m, to_m } : null;
}

function ribbonGeometry(): BufferGeometry {
  const indices: number[] = [];
  for (let corner = SADDLE.length; corner < RINGS * SADDLE.length; corner++) {
    const last = corner - SADDLE.length;
    if (corner % SADDLE.length) indices.push(last - 1, last, corner, last - 1, corner, corner - 1);
  }
  const position = new BufferAttribute(new Float32Array(RINGS * SADDLE.length * 3), 3);
  return new BufferGeometry()
    .setAttribute("position", position.setUsage(DynamicDrawUsage))
    .setIndex(indices);
}

export function authority({ track }: World): Layer {
  const glow = new MeshBasicMaterial({
    color: 0x35f0a4,
    side: DoubleSide,
    transparent: true,
    opacity: 0.88,
    forceSinglePass: true,
    fog: false,
  });
  const ribbon = new Mesh(ribbonGeometry(), glow);
  ribbon.frustumCulled = false;
  ribbon.renderOrder = 5;
  const bar = new Mesh(
    new BoxGeometry(0.5, 2.6, 2.6).translate(0, 1.3, 0),
    new MeshBasicMaterial({ color: 0xff7a1a }),
  );
  bar.matrixAutoUpdate = false;
  const object = new Group().add(ribbon, bar);
  const position = ribbon.geometry.getAttribute("position");
  const [point, ahead, corner] = [new Vector3(), new Vector3(), new Vector3()];
  const axes = new Matrix4();
  return {
    object,
    update({ camera, distance_m, moment, selection }) {
      const train = selection?.kind === "train" ? moment.trains.get(selection.id) : undefined;
      const span = train && authorityOf(track, train);
      object.visible = Boolean(span);
      if (!span) return;
      const rings = Math.min(RINGS, Math.ceil((span.to_m - span.from_m) / 4) + 1);
      for (let ring = 0; ring < rings; ring++) {
        const along_m = span.from_m + ((span.to_m - span.from_m) * ring) / (rings - 1);
        pointOn(span.path, along_m, point);
        axesAt(point, pointOn(span.path, along_m + 1, ahead).sub(point), axes);
        // It thickens with distance, so that it never gets thinner than a few pixels.
        const girth = Math.max(1, point.distanceTo(camera.position) / 330);
        SADDLE.forEach(([right, up], i) => {
          corner
            .set(0, TOP + (up - TOP) * girth + (girth - 1) * 0.6, right * girth)
            .applyMatrix4(axes);
          position.setXYZ(ring * SADDLE.length + i, corner.x, corner.y, corner.z);
        });
      }
      position.needsUpdate = true;
      ribbon.geometry.setDrawRange(0, (rings - 1) * (SADDLE.length - 1) * 6);
      glow.depthTest = distance_m < 900;
      bar.matrix.copy(axes);
    },
    labels: ({ distance_m }) =>
      object.visible && distance_m < 3000
        ? [
            {
              key: "authority",
              text: t("scene.authority_end"),
              position: point.clone().setY(point.y + 3),
              look: "place",
              dot: false,
              priority: 2,
            },
          ]
        : [],
  };
}
