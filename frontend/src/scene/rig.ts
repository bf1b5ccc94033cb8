/** The camera: the user's orbit, pan and zoom, flights between shots, and moving with a train. */

import { MathUtils, PerspectiveCamera, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Moment, PlacedTrain } from "../shared/playback.ts";
import { Crane } from "./crane.ts";
import { anchorOf, FOV, framingOf, type Shot } from "./shots.ts";
import type { Sightlines } from "./sightlines.ts";
import type { Pose } from "./view.ts";
import { UP, type World } from "./world/world.ts";

const NEAREST_M = 12;
const LOWEST_M = 2;
const WHEEL_ZOOM = 2.2;
/** How fast the camera swings round with a train in a curve, per second. */
const SWING = 1.2;
/** A seated camera is not zoomed at this range of its pose, and turns no head at this tilt. */
const SEAT = { range_m: 40, tilt: Math.PI / 2 };

/** The equivalent angle nearest to zero, where angles a `period` apart are the same. */
function wrapped(angle: number, period: number): number {
  return MathUtils.euclideanModulo(angle + period / 2, period) - period / 2;
}

function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

interface Flight {
  target: Vector3;
  orbit: Spherical;
  fov: number;
  seconds: number;
  share: number;
}

export class Rig {
  readonly camera = new PerspectiveCamera(FOV);
  readonly target = new Vector3();
  shot: Shot | null = null;
  private readonly world: World;
  private readonly crane: Crane;
  /** What the user's hands move. The camera differs from it in flight, and to get a clear view. */
  private readonly handle = new PerspectiveCamera(FOV);
  private readonly controls: OrbitControls;
  private readonly wanted = new Spherical();
  private readonly orbit = new Spherical();
  /** Where the last frame left the handle and its target. Any change since is the user's. */
  private readonly left = { eye: new Vector3(), target: new Vector3() };
  private readonly offset = new Vector3();
  private flight: Flight | null = null;
  private heading = 0;
  /** -1 once the train has changed ends. */
  private facing = 1;

  constructor(world: World, sightlines: Sightlines, surface: HTMLElement, signal: AbortSignal) {
    this.world = world;
    this.crane = new Crane(world, sightlines);
    this.controls = Object.assign(new OrbitControls(this.handle, surface), {
      screenSpacePanning: false,
      minDistance: NEAREST_M,
      zoomSpeed: WHEEL_ZOOM,
      keyPanSpeed: 30,
      keyRotateSpeed: 12,
    });
    this.controls.listenToKeyEvents(surface);
    const zoom = (event: KeyboardEvent) => {
      const factor = { "+": 0.75, "=": 0.75, "-": 1 / 0.75 }[event.key];
      if (!factor || event.ctrlKey || event.metaKey) return;
      const { target } = this.controls;
      this.handle.position.sub(target).multiplyScalar(factor).add(target);
    };
    surface.addEventListener("keydown", zoom, { signal });
    // What is pinched stays under the fingers.
    const pace = ({ pointerType }: PointerEvent) => {
      this.controls.zoomSpeed = pointerType === "touch" ? 1 : WHEEL_ZOOM;
    };
    surface.addEventListener("pointerover", pace, { signal });
  }

  get distance_m(): number {
    return this.camera.position.distanceTo(this.target);
  }

  get flying(): boolean {
    return this.flight !== null;
  }

  /** With a target only if the user has panned away from the shot's own. */
  get pose(): Pose {
    const { radius, phi, theta } = this.wanted;
    const heading = this.shot?.follow ? this.heading + (this.facing < 0 ? Math.PI : 0) : 0;
    const pose = {
      range_m: rounded(radius, 1),
      tilt: rounded(phi, 3),
      bearing: rounded(wrapped(theta - heading, 2 * Math.PI), 3),
    };
    const { x, y, z } = this.controls.target;
    return this.shot?.free
      ? { ...pose, target: [rounded(x, 1), rounded(y, 1), rounded(z, 1)] }
      : pose;
  }

  /** Takes the shot, from the pose if there is one. With no `seconds` it cuts. */
  flyTo(shot: Shot, pose: Pose | null, seconds: number): void {
    const { controls, wanted } = this;
    const from = { target: this.target.clone(), orbit: this.orbit.clone(), fov: this.camera.fov };
    this.flight = this.shot && seconds ? { ...from, seconds, share: 0 } : null;
    this.shot = shot;
    this.heading = shot.follow?.heading ?? 0;
    this.facing = 1;
    const seated = Boolean(shot.seat);
    const farthest_m = 5 * this.world.track.bounds.getSize(new Vector3()).length() + 2000;
    Object.assign(controls, {
      enablePan: !seated,
      rotateSpeed: seated ? -0.3 : 1,
      maxDistance: seated ? 1.3 * SEAT.range_m : Math.max(farthest_m, shot.orbit.radius),
      minPolarAngle: seated ? 0.9 : 0,
      maxPolarAngle: seated ? 2.2 : Math.PI * 0.58,
    });
    if (pose) wanted.set(pose.range_m, pose.tilt, pose.bearing + this.heading);
    else if (seated) wanted.set(SEAT.range_m, SEAT.tilt, 0);
    else wanted.copy(shot.orbit);
    controls.target.copy(shot.target);
    this.placeHandle();
    // The controls keep a pose within their bounds, which is no move of the user's.
    this.readHandle();
    this.placeHandle();
    this.crane.reset();
  }

  /** Returns whether the user has moved the camera since the last frame. */
  update(moment: Moment, elapsed_s: number): boolean {
    const { camera, target, orbit, shot } = this;
    if (!shot) return false;
    const moved = this.obey(shot);
    const train = moment.trains.get(shot.follow?.train ?? "");
    if (train) this.follow(shot, moment, train, elapsed_s);
    this.placeHandle();
    if (shot.seat) this.sit(shot, moment);
    else {
      camera.fov = FOV;
      target.copy(this.controls.target);
      orbit.copy(this.wanted);
      orbit.phi -= this.crane.lift(target, orbit, Boolean(train), elapsed_s);
    }
    if (this.flight) this.fly(this.flight, elapsed_s);
    camera.position.setFromSpherical(orbit).add(target);
    if (!shot.seat || this.flight) {
      const floor = this.world.ground.heightAt(camera.position) + LOWEST_M;
      camera.position.y = Math.max(camera.position.y, floor);
    }
    if (this.flight) this.crane.hop(camera.position);
    camera.lookAt(target);
    // The depth range follows the zoom, which keeps thin parts apart at any distance.
    camera.near = shot.seat && !this.flight ? 0.5 : MathUtils.clamp(orbit.radius / 30, 0.5, 1500);
    camera.far = 12_000 + orbit.radius * 3;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    return moved;
  }

  dispose(): void {
    this.controls.dispose();
  }

  private readHandle(): void {
    this.controls.update();
    this.wanted.setFromVector3(this.offset.subVectors(this.handle.position, this.controls.target));
  }

  private placeHandle(): void {
    const { handle, controls, left } = this;
    handle.position.setFromSpherical(this.wanted).add(controls.target);
    handle.lookAt(controls.target);
    handle.updateMatrix();
    left.eye.copy(handle.position);
    left.target.copy(controls.target);
  }

  private obey(shot: Shot): boolean {
    const { controls, left, wanted, world } = this;
    this.readHandle();
    // A pinch always pans a little, which must not shake off the subject.
    const slack_m = wanted.radius * (shot.free ? 1e-5 : 0.01);
    if (controls.target.distanceTo(left.target) > slack_m) {
      shot.follow = undefined;
      shot.free = true;
      controls.target.clampLength(0, controls.maxDistance / 4);
      controls.target.y +=
        world.ground.heightAt(controls.target) - world.ground.heightAt(left.target);
      return true;
    }
    controls.target.copy(left.target);
    return this.handle.position.distanceTo(left.eye) > 1e-4 * wanted.radius;
  }

  private follow({ follow }: Shot, moment: Moment, train: PlacedTrain, elapsed_s: number): void {
    if (!follow) return;
    const { point, heading } = anchorOf(train);
    // An orbit ignores half turns, so it stays put when the train changes ends.
    const turn = wrapped(heading - this.heading, follow.behind ? 2 * Math.PI : Math.PI);
    const swing = turn * Math.min(1, SWING * elapsed_s);
    this.heading += swing;
    this.wanted.theta += swing;
    this.facing = !follow.behind && Math.cos(heading - this.heading) < 0 ? -1 : 1;
    const framing = follow.span_m && framingOf(this.world, moment, train);
    if (framing && follow.span_m) {
      // It follows a pair as that stretches and shrinks, and keeps the user's zoom in proportion.
      const share = Math.min(1, 2 * SWING * elapsed_s);
      const span_m = MathUtils.lerp(follow.span_m, framing.span_m, share);
      this.wanted.radius = Math.max(NEAREST_M, (this.wanted.radius * span_m) / follow.span_m);
      follow.span_m = span_m;
      follow.lead_m = MathUtils.lerp(follow.lead_m, framing.lead_m * this.facing, share);
      this.crane.wing.setFromCylindricalCoords(span_m / 2, this.heading, 0);
    }
    this.offset.setFromCylindricalCoords(follow.lead_m, this.heading, 0);
    this.controls.target.addVectors(point, this.offset);
  }

  /** The eye stays in its seat. The pose turns the head, and zooms. */
  private sit(shot: Shot, moment: Moment): void {
    const seat = shot.seat?.(moment);
    if (!seat) return;
    const { orbit, wanted, offset } = this;
    orbit.setFromVector3(offset.subVectors(seat.eye, seat.target).applyAxisAngle(UP, wanted.theta));
    orbit.phi += wanted.phi - SEAT.tilt;
    this.target.subVectors(seat.eye, offset.setFromSpherical(orbit));
    this.camera.fov = (seat.fov * wanted.radius) / SEAT.range_m;
  }

  /** Draws the camera back from where it should be, towards where the flight began. */
  private fly(flight: Flight, elapsed_s: number): void {
    const { orbit: from } = flight;
    const { orbit: to, target, camera } = this;
    flight.share = Math.min(1, flight.share + elapsed_s / flight.seconds);
    // A short one is a step of a presenter's drag, and the next follows before it ends.
    const eased = flight.seconds < 1 ? flight.share : MathUtils.smootherstep(flight.share, 0, 1);
    const direct_m = from.radius * (to.radius / from.radius) ** eased;
    // The target moves while the camera is far out, and a long flight climbs over the town.
    const zoom_m = to.radius - from.radius;
    const moved = Math.abs(zoom_m) > 500 ? (direct_m - from.radius) / zoom_m : eased;
    const far_m = flight.seconds < 1 ? 0 : target.distanceTo(flight.target) * 0.5;
    const climb_m = Math.max(0, far_m - Math.abs(zoom_m)) * Math.sin(Math.PI * eased) ** 2;
    target.lerp(flight.target, 1 - moved);
    const tilt = MathUtils.lerp(from.phi, to.phi, eased);
    to.set(
      direct_m + climb_m,
      MathUtils.lerp(tilt, Math.min(tilt, 1), climb_m / (climb_m + 150)),
      from.theta + wrapped(to.theta - from.theta, 2 * Math.PI) * eased,
    );
    camera.fov = MathUtils.lerp(flight.fov, camera.fov, eased);
    if (flight.share === 1) this.flight = null;
  }
}
