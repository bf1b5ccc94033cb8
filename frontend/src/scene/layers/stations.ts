/** Elevated stations: platforms, canopies, stair towers and name boards. */

import { Box3, type Matrix4, Mesh, MeshBasicMaterial, PlaneGeometry, Vector3 } from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { isSubject } from "../../shared/desk.ts";
import type { Platform, Station } from "../../shared/line.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Layer } from "../layer.ts";
import { drawnTexture } from "../models/canvas.ts";
import { cullBeyond, glass, groupOf, paint, rectangle, Solid, shaded } from "../models/solid.ts";
import { spread } from "../world/plan.ts";
import { axesAlong, axesOn, spotIn, type World } from "../world/world.ts";

const WHITE = 0xf4f5f3;
const DECK = 0xcfcac0;
const TRIM = 0x1f5f8b;
const GLAZING = 0x8fd0ea;
const WIDTH_M = 4.6;
const GAP_M = 0.1;
const CANOPY_M = 3.1;
const BOARD = { length_m: 11, height_m: 2.2 };
const REACH_M = 5000;

/** A platform's place across the track. `across` turns a distance from the beam into a z. */
interface Layout {
  platform: Platform;
  across(distance_m: number): number;
  edge_m: number;
  back_m: number;
  /** It shares its back with the platform of another track. */
  island: boolean;
  middle: Matrix4;
}

function layoutOf({ track, plan, gauge }: World, platform: Platform): Layout {
  const beam = track.beam(platform.segment);
  const middle = axesOn(beam, (platform.from_m + platform.to_m) / 2);
  const side = platform.side === "right" ? 1 : -1;
  const edge_m = gauge.halfWidth_m + GAP_M;
  const inverse = middle.clone().invert();
  const neighbour_m = Math.min(
    ...plan
      .near(spotIn(middle), 2 * (edge_m + WIDTH_M) + 5)
      .map(({ point }) => point.clone().applyMatrix4(inverse).z * side)
      .filter((distance_m) => distance_m > 2 * edge_m),
  );
  const back_m = Math.min(edge_m + WIDTH_M, neighbour_m / 2);
  return {
    platform,
    across: (m) => m * side,
    edge_m,
    back_m,
    island: neighbour_m < Infinity,
    middle,
  };
}

function addPlatform(world: World, layout: Layout, solid: Solid, panes: Solid): void {
  const { platform, across, edge_m, back_m, island } = layout;
  const floor = world.gauge.floor_m;
  const beam = world.track.beam(platform.segment);
  const row = axesAlong(beam, platform.from_m - 2, platform.to_m + 2, 8);
  const strip = (into: Solid, a: number, b: number, bottom: number, top: number, colour: number) =>
    into.sweep(row, rectangle(across(a), across(b), bottom, top), colour);
  strip(solid, edge_m, edge_m + 0.7, floor - 0.5, floor, 0xe6c043);
  strip(solid, edge_m + 0.7, back_m, floor - 0.5, floor, DECK);
  if (!island) {
    strip(solid, back_m, back_m + 0.2, floor - 0.9, floor + 0.15, TRIM);
    strip(panes, back_m + 0.05, back_m + 0.12, floor + 0.15, floor + 1.2, GLAZING);
    strip(solid, back_m + 0.03, back_m + 0.15, floor + 1.2, floor + 1.28, WHITE);
  }

  // The canopy is a quarter ellipse, from over the beam down to the back of the platform.
  const eaves_m = island ? back_m : back_m + 0.5;
  const arc = spread(0, island ? 0.5 : 1.35, 0.28).map((angle, _, all) => {
    const reach = Math.sin(angle) / Math.sin(all.at(-1) as number);
    return [-1 + (eaves_m + 1) * reach, CANOPY_M - 3.6 * (1 - Math.cos(angle))] as const;
  });
  arc.slice(1).forEach(([b, low], i) => {
    const [a, high] = arc[i] as readonly [number, number];
    const slab = (thick_m: number) => {
      const corners = [
        [across(a), high + thick_m],
        [across(b), low + thick_m],
        [across(b), low - thick_m],
        [across(a), high - thick_m],
      ] as const;
      return across(1) > 0 ? corners : corners.toReversed();
    };
    if (i === 2) solid.sweep(row, slab(0.06), WHITE);
    else panes.sweep(row, slab(0.03), GLAZING);
    for (const axes of row) {
      const ends = [-0.14, 0.14].map((x) => axes.clone().setPosition(spotIn(axes, x)));
      solid.sweep(ends, slab(0.16), WHITE);
    }
  });
  const eaves = (arc.at(-1) as readonly [number, number])[1];
  row.forEach((axes, i) => {
    const level = spotIn(axes).y;
    solid.post(axes, 0, across(back_m - 0.2), [level + floor, level + eaves + 0.9], 0.24, WHITE);
    if (i % 2 === 1) {
      solid.box(axes, [-3, floor + 0.25, across(back_m - 0.7)], [2, 0.5, 0.5], 0xb9783f);
      return;
    }
    const under = across((edge_m + back_m) / 2 + 0.3);
    const foot = world.ground.heightAt(spotIn(axes, 0, 0, under));
    solid.post(axes, 0, under, [foot - 1, level + floor - 0.5], 0.8, WHITE);
  });
}

/** A lift and a flight of stairs down to the street, behind the platform or under an island. */
function addAccess({ ground, gauge }: World, layout: Layout, solid: Solid, panes: Solid): void {
  const { across, back_m, edge_m, island, middle } = layout;
  const width_m = island ? Math.min(2.2, back_m - edge_m) : 3;
  const z = across(island ? back_m - width_m / 2 : back_m + 0.25 + width_m / 2);
  const level = spotIn(middle).y;
  const foot = ground.heightAt(spotIn(middle, 0, 0, z));
  const rise_m = level + gauge.floor_m - foot;
  const top = level + gauge.floor_m + (island ? -0.5 : 3.2);
  panes.post(middle, -12, z, [foot, top], width_m - 0.1, GLAZING);
  solid.post(middle, -12, z, [top - 0.1, top + 0.2], width_m + 0.2, TRIM);
  solid.post(middle, -12, z, [foot - 1, foot + 2.4], width_m - 0.6, TRIM);
  const corner_m = width_m / 2 - 0.05;
  for (const dx of [-corner_m, corner_m]) {
    for (const dz of [-corner_m, corner_m])
      solid.post(middle, dx - 12, z + dz, [foot - 1, top], 0.2, WHITE);
  }
  solid.box(middle, [-8.5, gauge.floor_m - 0.3, z], [4, 0.5, width_m], DECK);
  const flight = [0, 1].map((end) =>
    middle
      .clone()
      .setPosition(
        spotIn(middle, -6.5 + end * rise_m * 1.8, gauge.floor_m - 0.05 - end * (rise_m + 0.4), z),
      ),
  );
  solid.sweep(flight, rectangle(-width_m / 2 + 0.12, width_m / 2 - 0.12, -0.5, 0), DECK);
  for (const side of island ? [] : [-1, 1]) {
    solid.sweep(
      flight,
      rectangle((side * width_m) / 2, side * (width_m / 2 - 0.12), -0.6, 1),
      WHITE,
    );
  }
}

/** The name in both languages, above the canopy and readable from either side. */
function nameBoard(station: Station, axes: Matrix4, solid: Solid): Mesh {
  const up = CANOPY_M + 0.5 + BOARD.height_m / 2;
  solid.box(axes, [0, up, 0], [BOARD.length_m + 0.2, BOARD.height_m + 0.2, 0.2], WHITE);
  for (const x of [-4, 4]) solid.box(axes, [x, CANOPY_M + 0.1, 0], [0.15, 0.7, 0.15], WHITE);
  const names = [...new Set([station.name_zh, station.name].filter(Boolean))] as string[];
  const map = drawnTexture(640, 128, (pen) => {
    pen.fillStyle = "#164a70";
    pen.fillRect(0, 0, 640, 128);
    pen.fillStyle = "#fff";
    pen.textAlign = "center";
    names.forEach((name, i) => {
      pen.font = `600 ${i ? 34 : 62}px ${getComputedStyle(document.body).fontFamily}`;
      pen.fillText(name, 320, names.length === 1 ? 86 : 66 + i * 46, 600);
    });
  });
  map.anisotropy = 8;
  const faces = [0, Math.PI].map((turn) =>
    new PlaneGeometry(BOARD.length_m, BOARD.height_m)
      .translate(0, up, 0.16)
      .rotateY(turn)
      .applyMatrix4(axes),
  );
  return new Mesh(
    mergeGeometries(faces),
    new MeshBasicMaterial({ map, polygonOffset: true, polygonOffsetUnits: -4 }),
  );
}

export function stations(world: World): Layer {
  const [opaque, clear] = [paint(), glass(0.32)];
  const built = world.line.stations.flatMap((station) => {
    const centre = world.stations.get(station.id);
    if (!centre) return [];
    const [solid, panes] = [new Solid(), new Solid()];
    const platforms = world.line.platforms.filter((platform) => platform.station === station.id);
    const layouts = platforms.map((platform) => layoutOf(world, platform));
    for (const layout of layouts) {
      addPlatform(world, layout, solid, panes);
      addAccess(world, layout, solid, panes);
    }
    const board = nameBoard(station, (layouts[0] as Layout).middle, solid);
    const meshes = [
      shaded(new Mesh(solid.geometry(), opaque)),
      new Mesh(panes.geometry(), clear),
      board,
    ];
    const volumes = layouts.map(({ platform, across, edge_m, back_m, middle }) => {
      const half_m = (platform.to_m - platform.from_m) / 2;
      const corners = [
        new Vector3(-half_m, world.gauge.floor_m - 1, across(edge_m)),
        new Vector3(half_m, CANOPY_M, across(back_m)),
      ];
      return { box: new Box3().setFromPoints(corners), inverse: middle.clone().invert() };
    });
    const subject = { kind: "station", id: station.id } as const;
    return [
      { station, subject, platforms, meshes, volumes, top: centre.clone().setY(centre.y + 8) },
    ];
  });
  const object = groupOf(built.flatMap(({ meshes }) => meshes));
  return {
    object,
    update: (sight) => cullBeyond(object, sight, REACH_M),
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
            priority: selected ? 9 : held ? 6 : 5,
            subject,
          };
        }),
  };
}
