/** Raises an orbiting camera until it is clear of buildings, piers, beams and station roofs. */

import { MathUtils, Spherical, Vector3 } from "three";
import type { Sightlines } from "./sightlines.ts";
import { middleOf, type World } from "./world/world.ts";

/** A low camera that follows a train rises by this angle at a station. */
const STATION_LIFT = 0.22;
const STEP = 0.07;
const STEEPEST_TILT = 0.15;
/** Per second. It gets out of the way quickly, and comes back at leisure. */
const RISING = 4;
const SINKING = 0.8;
/** The room that a beam takes, with its piers' arms, a station's roof and the cars under it. */
const BEAM_ROOM = { beside_m: 4, above_m: 6.5, below_m: 6 };

export class Crane {
  /** From the target to one end of a wide subject, all of which must be seen. */
  readonly wing = new Vector3();
  private readonly world: World;
  private readonly sightlines: Sightlines;
  private readonly stops: Vector3[];
  private readonly eye = new Vector3();
  private readonly tried = new Spherical();
  private angle: number | null = null;

  constructor(world: World, sightlines: Sightlines) {
    this.world = world;
    this.sightlines = sightlines;
    const sheds = world.line.berths.filter(({ kind }) => kind === "stabling");
    this.stops = [
      ...world.stations.values(),
      ...sheds.map((shed) => middleOf(world.track, [shed])),
    ];
  }

  /** The next lift is taken at once. */
  reset(): void {
    this.angle = null;
    this.wing.setScalar(0);
  }

  /** The angle by which to raise the camera in this frame. */
  lift(target: Vector3, orbit: Spherical, following: boolean, elapsed_s: number): number {
    const most = Math.max(0, orbit.phi - STEEPEST_TILT);
    let wanted = following ? this.atStation(target, orbit) : 0;
    while (wanted < most && this.obstructed(this.eyeAt(target, orbit, wanted), target)) {
      wanted += STEP;
    }
    let angle = this.angle ?? wanted;
    angle += (wanted - angle) * Math.min(1, (wanted > angle ? RISING : SINKING) * elapsed_s);
    while (angle < most && this.sightlines.inside(this.eyeAt(target, orbit, angle))) {
      angle += STEP / 4;
    }
    this.angle = Math.min(angle, most);
    return this.angle;
  }

  /** Takes a camera in flight over whatever it would pass through. */
  hop(eye: Vector3): void {
    while (this.sightlines.inside(eye)) eye.y += 1;
  }

  private atStation(train: Vector3, { phi }: Spherical): number {
    let away_m = Infinity;
    for (const stop of this.stops) away_m = Math.min(away_m, stop.distanceTo(train));
    const share = 1 - MathUtils.smoothstep(away_m, 90, 190);
    return MathUtils.clamp(phi - (Math.PI / 2 - STATION_LIFT), 0, 2 * STATION_LIFT) * share;
  }

  private eyeAt(target: Vector3, { radius, phi, theta }: Spherical, lift: number): Vector3 {
    return this.eye.setFromSpherical(this.tried.set(radius, phi - lift, theta)).add(target);
  }

  private obstructed(eye: Vector3, target: Vector3): boolean {
    const { beside_m, above_m, below_m } = BEAM_ROOM;
    return (
      this.sightlines.hidden(eye, target, false, this.wing) ||
      this.sightlines.inside(eye) ||
      this.world.plan
        .near(eye, beside_m)
        .some(({ point }) => eye.y < point.y + above_m && eye.y > point.y - below_m)
    );
  }
}
