/** The camera: the user's orbit, pan and zoom, flights between shots, and following a train. */

import { signal } from "@preact/signals";
import { MathUtils, PerspectiveCamera, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Moment } from "../shared/playback.ts";
import { anchorOf, framingOf, type Shot } from "./shots.ts";
import { middleOf, type World } from "./world/world.ts";

const FLIGHT_S = 1.6;
const NEAREST_M = 12;
const LOWEST_M = 2;
/** How fast the camera swings round with a train in a curve, per second. */
const SWING = 1.2;
/** A low camera rises by this angle at a station, and by twice as much among other beams. */
const STATION_LIFT = 0.2;

/** The equivalent angle nearest to zero, where angles a `period` apart are the same. */
function wrapped(angle: number, period: number): number {
  return MathUtils.euclideanModulo(angle + period / 2, period) - period / 2;
}

export class Rig {
  readonly camera = new PerspectiveCamera(42);
  /** The id of the train that the camera moves with. */
  readonly following = signal<string | null>(null);
  readonly target: Vector3;
  private readonly world: World;
  private readonly stops: Vector3[];
  private readonly controls: OrbitControls;
  private readonly orbit = new Spherical();
  /** Where the last frame left the target. If it has moved since, the user has panned. */
  private readonly left = new Vector3();
  private flight: { target: Vector3; orbit: Spherical; to: Shot; share: number } | null = null;
  private heading = 0;
  /** -1 once the train has changed ends. */
  private facing = 1;
  private lead_m = 0;
  private span_m: number | undefined;
  private lift = 0;
  private placed = false;

  constructor(world: World, surface: HTMLElement) {
    this.world = world;
    const sheds = world.line.berths.filter(({ kind }) => kind === "stabling");
    this.stops = [
      ...world.stations.values(),
      ...sheds.map((shed) => middleOf(world.track, [shed])),
    ];
    this.controls = Object.assign(new OrbitControls(this.camera, surface), {
      screenSpacePanning: false,
      minDistance: NEAREST_M,
      maxDistance: 5 * world.track.bounds.getSize(new Vector3()).length() + 2000,
      maxPolarAngle: Math.PI * 0.58,
      zoomSpeed: 2.2,
      keyPanSpeed: 30,
      keyRotateSpeed: 12,
    });
    this.target = this.controls.target;
    this.controls.listenToKeyEvents(surface);
    surface.addEventListener("keydown", (event) => {
      const factor = { "+": 0.75, "=": 0.75, "-": 1 / 0.75 }[event.key];
      if (!factor || event.ctrlKey || event.metaKey) return;
      this.camera.position.sub(this.target).multiplyScalar(factor).add(this.target);
    });
  }

  get distance_m(): number {
    return this.camera.position.distanceTo(this.target);
  }

  get showsPair(): boolean {
    return this.span_m !== undefined;
  }

  /** The first shot is taken at once, and so is every shot for those who ask for less motion. */
  flyTo(shot: Shot): void {
    const cut = !this.placed || matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.placed = true;
    this.lead_m = shot.follow?.lead_m ?? 0;
    this.span_m = shot.follow?.span_m;
    this.heading = shot.follow?.heading ?? 0;
    this.lift = 0;
    this.following.value = shot.follow?.train ?? null;
    this.flight = {
      target: this.target.clone(),
      orbit: this.orbit.clone(),
      to: shot,
      share: cut ? 1 : 0,
    };
  }

  update(moment: Moment, elapsed_s: number): void {
    const { camera, target, orbit } = this;
    this.controls.update();
    // A pinch always pans a little, which must not shake off the train.
    const slack_m = this.following.peek() ? 0.01 * this.distance_m : 1e-3;
    const panned = !this.flight && target.distanceTo(this.left) > slack_m;
    if (panned) this.following.value = null;
    orbit.setFromVector3(camera.position.clone().sub(target));
    const train = moment.trains.get(this.following.peek() ?? "");
    const anchor = train && anchorOf(train);
    let swing = 0;
    if (anchor) {
      // Half turns are ignored, so the camera stays put when the train changes ends.
      swing = wrapped(anchor.heading - this.heading, Math.PI) * Math.min(1, SWING * elapsed_s);
      this.heading += swing;
      this.facing = Math.cos(anchor.heading - this.heading) < 0 ? -1 : 1;
      if (!this.flight) this.keepInView(framingOf(this.world, moment, train), elapsed_s);
      anchor.point.add(new Vector3().setFromCylindricalCoords(this.lead_m, this.heading, 0));
    }
    if (this.flight) {
      this.flight.to.orbit.theta += swing;
      this.fly(this.flight, anchor?.point, elapsed_s);
    } else if (anchor) {
      orbit.theta += swing;
      orbit.phi -= this.rise(anchor.point, elapsed_s);
      target.copy(anchor.point);
    } else if (panned) {
      target.clampLength(0, this.controls.maxDistance / 4);
      target.y += this.world.ground.heightAt(target) - this.world.ground.heightAt(this.left);
    }
    camera.position.setFromSpherical(orbit).add(target);
    camera.position.y = Math.max(
      camera.position.y,
      this.world.ground.heightAt(camera.position) + LOWEST_M,
    );
    camera.lookAt(target);
    this.left.copy(target);
    // The depth range follows the zoom, which keeps thin parts apart at any distance.
    camera.near = MathUtils.clamp(orbit.radius / 20, 0.5, 1500);
    camera.far = 12_000 + orbit.radius * 3;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }

  /** Follows a pair as it stretches and shrinks, and keeps the user's zoom in proportion. */
  private keepInView(framing: ReturnType<typeof framingOf>, elapsed_s: number): void {
    if (!framing || !this.span_m) return;
    const share = Math.min(1, 2 * SWING * elapsed_s);
    const span_m = MathUtils.lerp(this.span_m, framing.span_m, share);
    this.orbit.radius *= span_m / this.span_m;
    this.span_m = span_m;
    this.lead_m = MathUtils.lerp(this.lead_m, framing.lead_m * this.facing, share);
  }

  private rise(train: Vector3, elapsed_s: number): number {
    const away_m = Math.min(...this.stops.map((stop) => stop.distanceTo(train)));
    const low = this.orbit.phi + this.lift > Math.PI / 2 - STATION_LIFT;
    const amongBeams = this.world.plan.near(this.camera.position, 9).length > 0;
    const share = amongBeams ? 2 : 1 - MathUtils.smoothstep(away_m, 70, 170);
    const wanted = low ? STATION_LIFT * share : 0;
    const change = (wanted - this.lift) * Math.min(1, SWING * elapsed_s);
    this.lift += change;
    return change;
  }

  private fly(
    flight: NonNullable<Rig["flight"]>,
    train: Vector3 | undefined,
    elapsed_s: number,
  ): void {
    const { orbit: from, to } = flight;
    flight.share = Math.min(1, flight.share + elapsed_s / FLIGHT_S);
    const eased = MathUtils.smootherstep(flight.share, 0, 1);
    const goal = train ?? to.target;
    const direct_m = from.radius * (to.orbit.radius / from.radius) ** eased;
    // The target moves while the camera is far out, and a long flight climbs over the town.
    const zoom_m = to.orbit.radius - from.radius;
    const moved = Math.abs(zoom_m) > 500 ? (direct_m - from.radius) / zoom_m : eased;
    const climb_m =
      Math.max(0, goal.distanceTo(flight.target) * 0.5 - Math.abs(zoom_m)) *
      Math.sin(Math.PI * eased) ** 2;
    this.target.lerpVectors(flight.target, goal, moved);
    const tilt = MathUtils.lerp(from.phi, to.orbit.phi, eased);
    this.orbit.set(
      direct_m + climb_m,
      MathUtils.lerp(tilt, Math.min(tilt, 1), climb_m / (climb_m + 150)),
      from.theta + wrapped(to.orbit.theta - from.theta, 2 * Math.PI) * eased,
    );
    if (flight.share === 1) this.flight = null;
  }

  dispose(): void {
    this.controls.dispose();
  }
}
