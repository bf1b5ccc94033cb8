/** Elevated stations, with their name boards and labels. */

import {
  Box3,
  type BufferGeometry,
  Color,
  Group,
  type Material,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  Vector3,
} from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { isSubject } from "../../shared/desk.ts";
import type { Station } from "../../shared/line.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Layer } from "../layer.ts";
import { Batch } from "../models/batch.ts";
import { drawnTexture } from "../models/canvas.ts";
import { haloLight, haloShape } from "../models/halos.ts";
import { Lazy } from "../models/lazy.ts";
import { glass, meshOf, paint, Solid } from "../models/solid.ts";
import { addAccess, addPlatform, CANOPY_M, LIT, WHITE } from "../models/station.ts";
import { spread } from "../world/plan.ts";
import { type Layout, layoutOf } from "../world/platforms.ts";
import { spotIn, type World } from "../world/world.ts";

/** A board is this many times as long as it is high. */
const BOARD_SHAPE = 5;
const LAMPLIGHT = new Color(0.7, 0.58, 0.38);
const REACH_M = 4000;

/** The name in both languages. */
function lettering(station: Station): MeshBasicMaterial {
  const names = [...new Set([station.name_zh, station.name].filter(Boolean))] as string[];
  const map = drawnTexture(640, 128, (pen) => {
    pen.fillStyle = "#164a70";
    pen.fillRect(0, 0, 640, 128);
    pen.fillStyle = "#d9262e";
    pen.fillRect(0, 0, 18, 128);
    pen.fillRect(622, 0, 18, 128);
    pen.fillStyle = "#fff";
    pen.textAlign = "center";
    names.forEach((name, i) => {
      pen.font = `600 ${i ? 34 : 62}px ${getComputedStyle(document.body).fontFamily}`;
      pen.fillText(name, 320, names.length === 1 ? 86 : 66 + i * 46, 580);
    });
  });
  map.anisotropy = 8;
  return new MeshBasicMaterial({ map, polygonOffset: true, polygonOffsetUnits: -4 });
}

/** Adds a board about the origin of the axes, and gives its two faces. */
function addBoard(solid: Solid, axes: Matrix4, length_m: number): BufferGeometry[] {
  const [height_m, rim_m] = [length_m / BOARD_SHAPE, length_m / 55];
  solid.box(axes, [0, 0, 0], [length_m + rim_m, height_m + rim_m, rim_m], WHITE);
  return [0, Math.PI].map((turn) =>
    new PlaneGeometry(length_m, height_m)
      .translate(0, 0, rim_m * 0.8)
      .rotateY(turn)
      .applyMatrix4(axes),
  );
}

/** One on the roof, and smaller ones along the back of each platform. */
function addBoards({ gauge }: World, layouts: Layout[], solid: Solid): BufferGeometry {
  const at = (axes: Matrix4, x: number, y: number, z: number) =>
    axes.clone().setPosition(spotIn(axes, x, y, z));
  const roof = (layouts[0] as Layout).middle;
  solid.finish(LIT.outside);
  for (const x of [-4, 4]) solid.box(roof, [x, CANOPY_M + 0.1, 0], [0.15, 0.7, 0.15], WHITE);
  const faces = addBoard(solid, at(roof, 0, CANOPY_M + 1.6, 0), 11);
  for (const { middle, across, back_m, length_m } of layouts) {
    const z = across(back_m - 0.45);
    for (const x of spread(6 - length_m / 2, length_m / 2 - 6, 22)) {
      faces.push(...addBoard(solid, at(middle, x, gauge.floor_m + 2.3, z), 3.4));
      for (const end of [-1.75, 1.75])
        solid.box(middle, [x + end, gauge.floor_m + 1.33, z], [0.07, 2.66, 0.07], WHITE);
    }
  }
  return mergeGeometries(faces);
}

/** The glare of the lamps under each canopy. */
function lampsOf(layouts: Layout[], material: Material): Batch {
  const spots = layouts.flatMap(({ middle, across, edge_m, back_m, length_m }) =>
    spread(-length_m / 2, length_m / 2, 7).map((x) =>
      spotIn(middle, x, 1.9, across((edge_m + back_m) / 2)),
    ),
  );
  const lamps = new Batch(haloShape(), material, spots.length);
  lamps.renderOrder = 3;
  for (const spot of spots)
    lamps.put(new Matrix4().makeScale(1.5, 1.5, 1.5).setPosition(spot), LAMPLIGHT);
  return lamps;
}

export function stations(world: World): Layer {
  const [opaque, clear] = [paint(), glass(0.3)];
  const glare = haloLight();
  const object = new Lazy();
  // Their names take the place of any other station's.
  const ends = [world.line.stations[0], world.line.stations.at(-1)];
  const built = world.line.stations.flatMap((station) => {
    const centre = world.stations.get(station.id);
    if (!centre) return [];
    const platforms = world.line.platforms.filter((platform) => platform.station === station.id);
    const layouts = platforms.map((platform) => layoutOf(world, platform));
    const radii = layouts.map(
      ({ middle, length_m }) => spotIn(middle).distanceTo(centre) + length_m / 2,
    );
    object.plan(centre, Math.max(...radii) + 25, REACH_M, () => {
      const fabric = { solid: new Solid(), panes: new Solid() };
      for (const layout of layouts) {
        addPlatform(world, layout, fabric);
        addAccess(world, layout, fabric);
      }
      const boards = new Mesh(addBoards(world, layouts, fabric.solid), lettering(station));
      return new Group().add(
        meshOf(fabric.solid, opaque),
        meshOf(fabric.panes, clear),
        boards,
        lampsOf(layouts, glare),
      );
    });
    const volumes = layouts.map(({ platform, across, edge_m, back_m, middle }) => {
      const half_m = (platform.to_m - platform.from_m) / 2;
      const corners = [
        new Vector3(-half_m, world.gauge.floor_m - 1, across(edge_m)),
        new Vector3(half_m, CANOPY_M, across(back_m)),
      ];
      return { box: new Box3().setFromPoints(corners), inverse: middle.clone().invert() };
    });
    const subject = { kind: "station", id: station.id } as const;
    return [{ station, subject, platforms, volumes, top: centre.clone().setY(centre.y + 8) }];
  });
  return {
    object,
    update: (sight) => object.update(sight),
    pick: (ray) =>
      built.flatMap(({ subject, volumes }) =>
        volumes.flatMap(({ box, inverse }) => {
          const local = ray.clone().applyMatrix4(inverse);
          const spot = local.intersectBox(box, new Vector3());
          // Its canopy is glass, so a train seen through it is what the click means.
          return spot ? [{ subject, distance_m: spot.distanceTo(local.origin) + 40 }] : [];
        }),
      ),
    labels: ({ camera, distance_m, moment, selection }) =>
      built
        .filter(({ top }) => top.distanceTo(camera.position) < 150 + 7 * distance_m)
        .map(({ station, subject, platforms, top }) => {
          const held = platforms.some(({ id }) => moment.frame.held.includes(id));
          const selected = isSubject(selection, "station", station.id);
          return {
            key: `station ${station.id}`,
            text: nameOf(station),
            position: top,
            dot: top.distanceTo(camera.position) > 400,
            look: `station${held ? " held" : ""}${selected ? " selected" : ""}`,
            priority: selected ? 9 : held ? 6 : ends.includes(station) ? 5.6 : 5,
            subject,
          };
        }),
  };
}
