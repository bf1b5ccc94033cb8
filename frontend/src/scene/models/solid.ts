/** Collects many coloured shapes into one geometry, so that they cost one draw call. */

import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  type Material,
  Matrix4,
  Mesh,
  type MeshLambertMaterial,
  Vector3,
} from "three";
import { axesAt, spotIn } from "../world/world.ts";
import { type Pattern, patterned } from "./surface.ts";

export type Triple = readonly [number, number, number];
/** The corners of a cross-section as (right, up), clockwise when seen running forward. */
export type Profile = readonly (readonly [number, number])[];

export const ORIGIN = new Matrix4();

export function rectangle(left: number, right: number, bottom: number, top: number): Profile {
  const [a, b] = [Math.min(left, right), Math.max(left, right)];
  return [
    [a, top],
    [b, top],
    [b, bottom],
    [a, bottom],
  ];
}

/** A regular polygon. */
export function ring(radius: number, corners = 8): Profile {
  return Array.from({ length: corners }, (_, i) => {
    const angle = ((i + 0.5) * 2 * Math.PI) / corners;
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  });
}

/** The `glow` of a lamp. Up to 1 it is the share of its colour that a face keeps at night. */
export const LAMP = 1.6;

const FINISH = {
  attributes: "attribute vec2 finish;",
  vertex: "vData.xy = finish;",
  fragment: /* glsl */ `
    vec3 light = vData.x > 1.0 ? vec3(1.0) : vec3(1.0, 0.8, 0.55) * (0.75 + 0.25 * facing.y + 0.2 * facing.x);
    shine = diffuseColor.rgb * light * (vData.x * uLamps + max(vData.x - 1.0, 0.0) * 0.25);
    gloss = vData.y;
    bare = step(0.35, vData.x);`,
};

/** For the geometry of a `Solid`. A pattern goes on top, and has `vData.zw` for its own use. */
export function paint(more: Pattern = { fragment: "" }): MeshLambertMaterial {
  const [attributes, vertex, fragment] = (["attributes", "vertex", "fragment"] as const).map(
    (part) => `${FINISH[part]}\n${more[part] ?? ""}`,
  ) as [string, string, string];
  return patterned({ ...more, attributes, vertex, fragment }, { vertexColors: true });
}

/** Like `paint`, but an instance's colour dyes only the faces that are pure white. */
export function dyed(): MeshLambertMaterial {
  const vertex = `${FINISH.vertex} if (color.r + color.g + color.b < 2.99) vColor.rgb = color.rgb;`;
  return patterned({ ...FINISH, vertex }, { vertexColors: true });
}

export function glass(opacity: number): MeshLambertMaterial {
  return patterned(FINISH, { vertexColors: true, transparent: true, opacity, depthWrite: false });
}

const UPRIGHT = new Matrix4().makeRotationZ(Math.PI / 2);
const tint = new Color();
const edge = new Vector3();

export class Solid {
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly colours: number[] = [];
  private readonly indices: number[] = [];
  private readonly finishes: number[] = [];
  private glow = 0;
  private gloss = 0;

  /** Sets how what is added next is lit at night, and how much of the sky it mirrors. */
  finish(glow: number, gloss = 0): this {
    this.glow = glow;
    this.gloss = gloss;
    return this;
  }

  /** A flat convex face, with its corners anticlockwise when seen from outside. */
  face(corners: Vector3[], colour: number): this {
    const [a, b, c] = corners as [Vector3, Vector3, Vector3];
    const normal = new Vector3().subVectors(b, a).cross(edge.subVectors(c, a)).normalize();
    const first = this.positions.length / 3;
    tint.set(colour);
    corners.forEach(({ x, y, z }, i) => {
      this.positions.push(x, y, z);
      this.normals.push(normal.x, normal.y, normal.z);
      this.colours.push(tint.r, tint.g, tint.b);
      this.finishes.push(this.glow, this.gloss);
      if (i >= 2) this.indices.push(first, first + i - 1, first + i);
    });
    return this;
  }

  /** A closed profile drawn through a row of axes. A list of colours has one for each side. */
  sweep(row: Matrix4[], profile: Profile, colours: number | readonly number[]): this {
    const rings = row.map((axes) => profile.map(([right, up]) => spotIn(axes, 0, up, right)));
    return this.loft(rings, colours);
  }

  /** Joins rings of equally many corners, and closes both ends. */
  loft(rings: Vector3[][], colours: number | readonly number[]): this {
    const colourOf = (side: number) =>
      typeof colours === "number" ? colours : (colours[side] as number);
    rings.slice(1).forEach((ring, i) => {
      const last = rings[i] as Vector3[];
      for (let side = 0; side < ring.length; side++) {
        const next = (side + 1) % ring.length;
        this.face([last[side], last[next], ring[next], ring[side]] as Vector3[], colourOf(side));
      }
    });
    this.face((rings[0] as Vector3[]).toReversed(), colourOf(0));
    return this.face(rings.at(-1) as Vector3[], colourOf(0));
  }

  box(axes: Matrix4, [x, y, z]: Triple, [length, height, width]: Triple, colour: number): this {
    const profile = rectangle(z - width / 2, z + width / 2, y - height / 2, y + height / 2);
    const end = (at: number) => profile.map(([right, up]) => spotIn(axes, at, up, right));
    return this.loft([end(x - length / 2), end(x + length / 2)], colour);
  }

  /** A round or many-sided shape about the y axis, from its radius at each height, going up. */
  turned(axes: Matrix4, outline: Profile, corners: number, colour: number): this {
    const upright = axes.clone().multiply(UPRIGHT);
    const rings = outline.map(([radius, up]) =>
      ring(radius, corners).map(([a, b]) => spotIn(upright, up, b, a)),
    );
    return this.loft(rings, colour);
  }

  /** A square bar between two points. */
  strut(from: Vector3, to: Vector3, width: number, colour: number): this {
    const along = to.clone().sub(from);
    // Axes cannot be set up along the vertical itself.
    along.x += 1e-4;
    return this.sweep(
      [axesAt(from, along), axesAt(to, along)],
      ring(width * Math.SQRT1_2, 4),
      colour,
    );
  }

  /** An upright post at (x, z) in level axes, between two heights of the scene. */
  post(
    axes: Matrix4,
    x: number,
    z: number,
    [bottom, top]: [number, number],
    width: number,
    colour: number,
  ): this {
    const middle = (bottom + top) / 2 - spotIn(axes).y;
    return this.box(axes, [x, middle, z], [width, top - bottom, width], colour);
  }

  geometry(): BufferGeometry {
    return new BufferGeometry()
      .setAttribute("position", new Float32BufferAttribute(this.positions, 3))
      .setAttribute("normal", new Float32BufferAttribute(this.normals, 3))
      .setAttribute("color", new Float32BufferAttribute(this.colours, 3))
      .setAttribute("finish", new Float32BufferAttribute(this.finishes, 2))
      .setIndex(this.indices);
  }
}

export function shaded<T extends Mesh>(mesh: T): T {
  mesh.castShadow = !(mesh.material as Material).transparent;
  mesh.receiveShadow = true;
  return mesh;
}

export function meshOf(solid: Solid, material: Material): Mesh {
  return shaded(new Mesh(solid.geometry(), material));
}
