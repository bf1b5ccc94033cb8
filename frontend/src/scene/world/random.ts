/** Seeded chance, so that a line has the same scenery on every screen. */

import { ImprovedNoise } from "three/addons/math/ImprovedNoise.js";

/** Numbers in [0, 1) that depend only on the whole numbers given (mulberry32). */
export function randomFor(...seeds: number[]): () => number {
  let state = seeds.reduce((hash, seed) => Math.imul(hash ^ (hash >>> 15) ^ seed, 0x2c1b3c6d), 97);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function oneOf<T>(choices: readonly T[], random: () => number): T {
  return choices[Math.floor(random() * choices.length)] as T;
}

const perlin = new ImprovedNoise();

/** Smooth noise, mostly within ±0.5, with features about `size_m` across. */
export function noise(x: number, z: number, size_m: number): number {
  return perlin.noise(x / size_m + 100.3, z / size_m + 100.7, size_m * 0.137);
}

/** One number in [0, 1) for a pair of whole numbers, cheap enough to ask for in every frame. */
export function chance(a: number, b: number): number {
  let mixed = Math.imul(a, 0x2c1b3c6d) ^ Math.imul(b + 97, 0x297a2d39);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
}
