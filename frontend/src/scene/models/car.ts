/**
 * A car is two halves, back to back. Each runs along x from the middle of the car at 0 to a
 * gangway or a nose, below the beam's underside at y = 0.
 */

import { BufferGeometry, Float32BufferAttribute, type Material, MathUtils, Vector3 } from "three";
import { DOOR_WIDTH_M, HANG_M, MODEL } from "../world/dimensions.ts";
import { spread } from "../world/plan.ts";
import { drawnTexture } from "./canvas.ts";
import { ORIGIN, Solid } from "./solid.ts";
import { patterned } from "./surface.ts";

export type End = "nose" | "gangway";

const LENGTH = MODEL.length_m;
const ROOF = -HANG_M;
const BELLY = -MODEL.height_m;
const GANGWAY_M = 0.28;
const NOSE_FROM = 4.7;
/** The height of the tip of the nose. */
export const TIP = -2.85;
export const DOOR_AT_M = LENGTH / 2;
const DOOR_TOP = -1.3;
const DOOR_BOTTOM = MODEL.floor_m + 0.04;
const RING = 36;

/** The height, and the distance from the middle, of the outline `x` along a half car. */
function outline(end: End, x: number, angle: number): [number, number] {
  const into = end === "nose" ? Math.max(0, (x - NOSE_FROM) / (LENGTH - NOSE_FROM)) : 0;
  const taper = (power: number, root: number) => Math.max(0, 1 - into ** power) ** root;
  const top = TIP + (ROOF - TIP) * taper(2, 0.72);
  const bottom = TIP + (BELLY - TIP) * taper(3, 0.5);
  // A superellipse: nearly square in the saloon, rounder towards the tip.
  const round = (value: number) =>
    Math.sign(value) * Math.abs(value) ** MathUtils.lerp(0.3, 0.62, into);
  return [
    MathUtils.lerp(bottom, top, (1 + round(Math.cos(angle))) / 2),
    (MODEL.width_m / 2) * taper(2.8, 0.5) * round(Math.sin(angle)),
  ];
}

/** The livery is projected from the side, so that the windscreen wraps round the nose. */
export function bodyGeometry(end: End): BufferGeometry {
  const nose = spread(0, Math.PI / 2, 0.1).map((turn) =>
    MathUtils.lerp(NOSE_FROM, LENGTH, Math.sin(turn)),
  );
  const stops = end === "nose" ? [0, ...nose] : [0, LENGTH - GANGWAY_M];
  const positions: number[] = [];
  const uvs: number[] = [];
  const indices: number[] = [];
  stops.forEach((x, ring) => {
    for (let i = 0; i < RING; i++) {
      const [y, z] = outline(end, x, (i / RING) * 2 * Math.PI);
      positions.push(x, y, z);
      uvs.push(x / LENGTH, (y - BELLY) / (ROOF - BELLY));
      const here = ring * RING + i;
      const next = ring * RING + ((i + 1) % RING);
      if (ring > 0) indices.push(here - RING, next - RING, next, here - RING, next, here);
    }
  });
  const geometry = new BufferGeometry()
    .setAttribute("position", new Float32BufferAttribute(positions, 3))
    .setAttribute("uv", new Float32BufferAttribute(uvs, 2))
    .setIndex(indices);
  geometry.computeVertexNormals();
  return geometry;
}

const WHITE = "#f7f9fb";
const RED = "#d9262e";
const GLASS = "#0f1d2b";

/** A pen that draws on the side of a half car, in the model's metres. */
function sideView(px: number, draw: (fill: (colour: string, path: string) => void) => void) {
  const texture = drawnTexture(px, px / 2, (pen) => {
    pen.scale(px / LENGTH, px / 2 / (BELLY - ROOF));
    pen.translate(0, -ROOF);
    draw((colour, path) => {
      pen.fillStyle = colour;
      pen.fill(new Path2D(path));
    });
  });
  texture.anisotropy = 4;
  return texture;
}

const WHOLE = "M-1 0H9V-4H-1Z";
const WINDOWS = "M-1 -1.42H0.8V-2.38H-1ZM0.95 -1.42H2.7V-2.38H0.95Z";
const END_WINDOW = {
  nose: "M4.75 -1.42H5.3L6.05 -2.38H4.75Z",
  gangway: "M4.8 -1.42H6.75V-2.38H4.8Z",
};
const WINDSCREEN = "M5.55 -1.36L6.1 -1.05H7.6V-2.36H6.32Z";
/** Seen when the leaves slide apart. */
const DOORWAY = `M${DOOR_AT_M - DOOR_WIDTH_M / 2 + 0.05} ${DOOR_TOP - 0.05}h${DOOR_WIDTH_M - 0.1}V${DOOR_BOTTOM + 0.05}h${0.1 - DOOR_WIDTH_M}Z`;
const RIDERS = [0.35, 1.35, 2.25, 5.15]
  .map((x, i) => {
    const neck = -2.06 + 0.07 * (i % 2);
    return `M${x} ${neck}a.11 .13 0 1 0 -.01 0ZM${x - 0.24} -2.38V${neck - 0.14}q0 .13 .24 .13t.24 -.13V-2.38Z`;
  })
  .join("");

/** An instance whose colour is not pure white has its saloon lights off. */
export function livery(end: End): Material {
  const map = sideView(1024, (fill) => {
    fill(WHITE, WHOLE);
    fill("#4a535d", "M-1 -3.36H9V-4H-1Z");
    if (end === "nose") {
      fill(RED, "M-1 -2.66H4.9C6 -2.66 6.3 -2.7 7.6 -2.62V-3.2C6.4 -3.2 6 -2.98 4.9 -2.98H-1Z");
      fill(RED, "M-1 -1H4.6C5 -1 5.2 -0.95 5.4 -0.7H5.9C5.6 -1.1 5.2 -1.1 4.6 -1.1H-1Z");
      fill(
        GLASS,
        "M-1 -1.3H4.9C5.5 -1.3 5.7 -1.15 5.9 -0.9H7.6V-2.5C6.4 -2.56 6 -2.5 4.9 -2.5H-1Z",
      );
      fill("#17344c", WINDSCREEN);
    } else {
      fill(RED, "M-1 -2.66H9V-2.98H-1ZM-1 -1H9V-1.1H-1Z");
      fill(GLASS, "M-1 -1.3H6.9V-2.5H-1Z");
    }
    fill("#e2a93b", "M-1 -3.03H4.9V-3.07H-1Z");
    fill("#2b506c", WINDOWS + END_WINDOW[end]);
    fill("#152a3c", RIDERS);
    fill("#d8bf8c", DOORWAY);
  });
  const lit = sideView(512, (fill) => {
    fill("#000", WHOLE);
    if (end === "nose") fill("#2c3a48", WINDSCREEN);
    fill("#ffe2ac", WINDOWS + END_WINDOW[end]);
    fill("#4a3626", RIDERS);
    fill("#b89a66", DOORWAY);
  });
  const material = patterned(
    {
      uniforms: { uLit: { value: lit } },
      declarations: "uniform sampler2D uLit;",
      vertex: "vData.x = step(0.995, instanceColor.r);",
      fragment: /* glsl */ `
        vec3 own = diffuseColor.rgb * (0.1 + 0.1 * uLamps * vData.x);
        shine = own + texture2D(uLit, vMapUv).rgb * vData.x * (0.04 + 0.9 * uLamps);
        gloss = mix(0.9, 0.35, step(0.2, diffuseColor.r));
        bare = 1.0;`,
    },
    { map },
  );
  material.addEventListener("dispose", () => lit.dispose());
  return material;
}

/** The hanger that reaches up through the slot to the bogie inside the beam, about x = 0. */
export function bogieGeometry(): BufferGeometry {
  const solid = new Solid()
    .finish(0.25)
    .box(ORIGIN, [0, ROOF + 0.04, 0], [2.3, 0.26, 1.15], 0x77828d)
    .box(ORIGIN, [0, 0.15, 0], [2.9, 0.6, 0.34], 0x2a3139)
    .box(ORIGIN, [0, -0.13, 0], [2.6, 0.12, 0.9], 0x2a3139);
  for (const x of [-0.75, 0.75]) {
    solid.box(ORIGIN, [x, ROOF / 2 + 0.1, 0], [0.36, HANG_M, 0.26], 0x39424c);
    for (const z of [-1, 1]) {
      solid.strut(
        new Vector3(x, ROOF + 0.15, z * 0.5),
        new Vector3(x * 0.6, -0.18, z * 0.3),
        0.09,
        0xe2a93b,
      );
    }
  }
  return solid.geometry();
}

/** The air conditioner on the roof. */
export function roofGeometry(): BufferGeometry {
  return new Solid()
    .finish(0.15)
    .box(ORIGIN, [1.2, ROOF + 0.06, 0], [1.7, 0.3, 1.3], 0xd5dbe1)
    .box(ORIGIN, [1.2, ROOF + 0.1, 0], [1.2, 0.12, 1.34], 0x59636e)
    .geometry();
}

/** The end wall and the bellows. */
export function gangwayGeometry(): BufferGeometry {
  const wall = Array.from({ length: RING }, (_, i) =>
    outline("gangway", 0, (i / RING) * 2 * Math.PI),
  );
  const row = [-0.02, 0].map((x) => ORIGIN.clone().setPosition(LENGTH - GANGWAY_M + x, 0, 0));
  return new Solid()
    .sweep(
      row,
      wall.map(([y, z]) => [z * 0.99, y] as const),
      0xaeb6be,
    )
    .box(ORIGIN, [LENGTH - 0.1, (ROOF + BELLY) / 2, 0], [0.6, 2.4, 1.8], 0x20262c)
    .geometry();
}

/** Half of a pair of couplers, which reaches from inside the nose to the other unit's half. */
export function couplerGeometry(): BufferGeometry {
  return new Solid()
    .box(ORIGIN, [LENGTH - 0.5, TIP, 0], [1, 0.8, 0.9], 0x20262c)
    .box(ORIGIN, [LENGTH - 0.05, TIP, 0], [0.22, 1, 1.1], 0xf2b705)
    .geometry();
}

/** One leaf, about x = 0 and z = 0. */
export function doorGeometry(): BufferGeometry {
  const width = DOOR_WIDTH_M / 2 - 0.015;
  return new Solid()
    .finish(0.3, 0.3)
    .box(
      ORIGIN,
      [0, (DOOR_TOP + DOOR_BOTTOM) / 2, 0],
      [width, DOOR_TOP - DOOR_BOTTOM, 0.08],
      0xd9262e,
    )
    .finish(0.9, 0.9)
    .box(ORIGIN, [0, -1.98, 0], [width - 0.2, 1.1, 0.12], 0x1f3c57)
    .geometry();
}

/** The saloon's lights, as they show along the top of the windows. */
export function glowGeometry(): BufferGeometry {
  const solid = new Solid();
  for (const side of [-1, 1]) {
    const z = (side * MODEL.width_m) / 2;
    solid.box(ORIGIN, [0.4, -1.52, z], [0.8, 0.14, 0.02], 0xffffff);
    solid.box(ORIGIN, [1.82, -1.52, z], [1.75, 0.14, 0.02], 0xffffff);
  }
  return solid.geometry();
}

export function lampGeometry(): BufferGeometry {
  const solid = new Solid();
  for (const side of [-1, 1]) {
    const axes = ORIGIN.clone()
      .makeRotationY(-side * 0.72)
      .setPosition(LENGTH - 0.185, TIP, side * 0.43);
    solid.box(axes, [0, 0, 0], [0.1, 0.13, 0.32], 0xffffff);
  }
  return solid.geometry();
}
