/** Collects many coloured shapes into one geometry, so that they cost one draw call. */

import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  Group,
  type Material,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  Vector3,
} from "three";
import type { Sight } from "../layer.ts";
import { cellKey } from "../world/plan.ts";
import { spotIn } from "../world/world.ts";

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

export function paint(): MeshLambertMaterial {
  return new MeshLambertMaterial({ vertexColors: true });
}

export function glass(opacity: number): MeshLambertMaterial {
  return new MeshLambertMaterial({
    vertexColors: true,
    transparent: true,
    opacity,
    depthWrite: false,
  });
}

const tint = new Color();
const edge = new Vector3();

export class Solid {
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly colours: number[] = [];
  private readonly indices: number[] = [];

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
      if (i >= 2) this.indices.push(first, first + i - 1, first + i);
    });
    return this;
  }

  /** A closed profile drawn through a row of axes. A list of colours has one for each side. */
  sweep(row: Matrix4[], profile: Profile, colours: number | readonly number[]): this {
    const rings = row.map((axes) => profile.map(([right, up]) => spotIn(axes, 0, up, right)));
    const colourOf = (side: number) =>
      typeof colours === "number" ? colours : (colours[side] as number);
    rings.slice(1).forEach((ring, i) => {
      const last = rings[i] as Vector3[];
      for (let side = 0; side < profile.length; side++) {
        const next = (side + 1) % profile.length;
        this.face([last[side], last[next], ring[next], ring[side]] as Vector3[], colourOf(side));
      }
    });
    this.face((rings[0] as Vector3[]).toReversed(), colourOf(0));
    return this.face(rings.at(-1) as Vector3[], colourOf(0));
  }

  box(axes: Matrix4, [x, y, z]: Triple, [length, height, width]: Triple, colour: number): this {
    const ends = [-0.5, 0.5].map((end) =>
      axes.clone().setPosition(spotIn(axes, x + end * length, y, z)),
    );
    return this.sweep(ends, rectangle(-width / 2, width / 2, -height / 2, height / 2), colour);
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
      .setIndex(this.indices);
  }
}

export function shaded<T extends Mesh>(mesh: T): T {
  mesh.castShadow = !(mesh.material as Material).transparent;
  mesh.receiveShadow = true;
  return mesh;
}

/** Hides the meshes that are further from the camera than the reach, which quality scales. */
export function cullBeyond(group: Group, sight: Sight, reach_m: number): void {
  for (const mesh of group.children as Mesh[]) {
    if (!mesh.geometry.boundingSphere) mesh.geometry.computeBoundingSphere();
    const distance_m = mesh.geometry.boundingSphere?.distanceToPoint(sight.camera.position) ?? 0;
    mesh.visible = distance_m < reach_m * sight.quality.reach;
  }
}

const TILE_M = 700;

/** One solid for each square of the plan, so that what is out of sight is not drawn. */
export class Tiles {
  private readonly solids = new Map<number, Solid>();

  at(axes: Matrix4): Solid {
    const { x, z } = spotIn(axes);
    const key = cellKey(Math.floor(x / TILE_M), Math.floor(z / TILE_M));
    const solid = this.solids.get(key) ?? new Solid();
    this.solids.set(key, solid);
    return solid;
  }

  meshes(material: Material): Mesh[] {
    return [...this.solids.values()].map((solid) => shaded(new Mesh(solid.geometry(), material)));
  }
}

export function groupOf(meshes: Mesh[]): Group {
  const group = new Group();
  for (const mesh of meshes) group.add(mesh);
  return group;
}
