/** The light at a time of the twin's day, in its weather. A line has no date, so every day is alike. */

import { Color, MathUtils, Vector3 } from "three";

/** Late spring in central China: the sun rises at about 05:45 and sets at about 18:45. */
const LATITUDE = MathUtils.degToRad(31);
const DECLINATION = MathUtils.degToRad(12);
const NOON_S = 12.25 * 3600;
const MOON = new Vector3(-0.35, 0.62, 0.7).normalize();

/** How much of each kind of weather there is, from 0 to 1. */
export interface Elements {
  rain: number;
  snow: number;
  fog: number;
}

const TINTS = ["zenith", "horizon", "glow", "direct", "above", "below"] as const;

/** The sine of the sun's height, the strengths of direct and of sky light, then the tints. */
const KEYS = (
  [
    [-0.2, 0.42, 0.62, [0x050b1e, 0x18263f, 0x0c1226, 0x9db8ff, 0x6f8ac8, 0x4a4f68]],
    [-0.09, 0.2, 0.8, [0x122250, 0x4d4f7c, 0xb0503c, 0x9db8ff, 0x8490cc, 0x585470]],
    [-0.02, 0, 1.1, [0x2b4a8c, 0xc08f90, 0xff7030, 0xff8048, 0xaaa4d4, 0x80707a]],
    [0.07, 2.3, 1.35, [0x3a68b0, 0xf0c09c, 0xff9440, 0xffa562, 0xbcc0e6, 0xa08f84]],
    [0.24, 2.8, 1.55, [0x2f74c8, 0xdbe0e2, 0xb08850, 0xffe2b8, 0xc4d8fa, 0xc8c2ac]],
    [0.6, 2.4, 1.6, [0x2474d0, 0xc6dcee, 0x504838, 0xfff4e2, 0xcce0ff, 0xccc8b4]],
  ] as const
).map(([height, direct, sky, tints]) => ({
  height,
  direct,
  sky,
  tints: tints.map((hex) => new Color(hex)),
}));
type Key = (typeof KEYS)[number];

const grey = new Color();

/** The unit vector to the sun, `t` seconds after a midnight. */
export function sunAt(t: number, out = new Vector3()): Vector3 {
  const hour = ((t - NOON_S) / 86_400) * 2 * Math.PI;
  const round = Math.cos(DECLINATION) * Math.cos(hour);
  return out.set(
    -Math.cos(DECLINATION) * Math.sin(hour),
    Math.sin(LATITUDE) * Math.sin(DECLINATION) + Math.cos(LATITUDE) * round,
    Math.sin(LATITUDE) * round - Math.cos(LATITUDE) * Math.sin(DECLINATION),
  );
}

export class Daylight {
  readonly sun = new Vector3();
  /** Where shadows are cast from: the sun, or the moon once it has set. */
  readonly source = new Vector3();
  readonly zenith = new Color();
  readonly horizon = new Color();
  /** Of the sky round the sun. */
  readonly glow = new Color();
  /** Light from the source, from the sky and from the ground, each with its strength. */
  readonly direct = new Color();
  readonly above = new Color();
  readonly below = new Color();
  /** From 0 to 1: how far lamps outshine the day, the stars show, and cloud covers the sky. */
  lamps = 0;
  stars = 0;
  overcast = 0;

  set(t: number, { rain, snow, fog }: Elements): this {
    const height = sunAt(t, this.sun).y;
    let index = 1;
    while (index < KEYS.length - 1 && (KEYS[index] as Key).height < height) index++;
    const low = KEYS[index - 1] as Key;
    const high = KEYS[index] as Key;
    const share = MathUtils.clamp((height - low.height) / (high.height - low.height), 0, 1);
    this.overcast = Math.min(1, rain + snow + fog);
    TINTS.forEach((name, i) => {
      const tint = this[name].lerpColors(low.tints[i] as Color, high.tints[i] as Color, share);
      const level = 0.25 * tint.r + 0.6 * tint.g + 0.15 * tint.b;
      tint.lerp(grey.setRGB(0.92 * level, level, 1.12 * level), 0.85 * this.overcast);
    });
    this.horizon.multiplyScalar(1 - 0.45 * rain);
    this.zenith.lerp(this.horizon, 0.4 * this.overcast + 0.55 * fog);
    this.glow.multiplyScalar(1 - this.overcast);
    const sky = MathUtils.lerp(low.sky, high.sky, share) * (1 + 0.5 * this.overcast - 0.3 * rain);
    const direct = MathUtils.lerp(low.direct, high.direct, share) * (1 - 0.84 * this.overcast);
    this.direct.multiplyScalar(direct);
    this.above.multiplyScalar(sky);
    this.below.multiplyScalar(sky);
    // The change of source comes where direct light is nil. Longer shadows would leave their map.
    if (height < -0.02) this.source.copy(MOON);
    else this.source.copy(this.sun).setY(Math.max(height, 0.13)).normalize();
    this.lamps = Math.max(1 - MathUtils.smoothstep(height, -0.07, 0.13), 0.15 * this.overcast);
    this.stars = (1 - MathUtils.smoothstep(height, -0.18, -0.05)) * (1 - this.overcast);
    return this;
  }
}
