/** The trains, with their doors and lights. */

import { Box3, Color, Group, Matrix4, MeshBasicMaterial, Sphere, Vector3 } from "three";
import { isUnsure, observedText } from "../../shadow/observed.ts";
import { isJoined } from "../../shared/coupling.ts";
import { roleText, stepText } from "../../shared/coupling-words.ts";
import { isSubject } from "../../shared/desk.ts";
import { byId } from "../../shared/line.ts";
import type { PlacedTrain } from "../../shared/playback.ts";
import { pointOn } from "../../shared/track.ts";
import { joined } from "../../shared/wording.ts";
import type { Label, Layer, Sight } from "../layer.ts";
import { Batch, PAINT } from "../models/batch.ts";
import * as car from "../models/car.ts";
import { DoorSlides } from "../models/doors.ts";
import { halos, isDark } from "../models/halos.ts";
import { aimHeadlamps } from "../models/headlamps.ts";
import { bogieAxes, type HalfCar, halvesOf } from "../world/consist.ts";
import { BEAM_HEIGHT_M, DOOR_WIDTH_M, MODEL } from "../world/dimensions.ts";
import type { World } from "../world/world.ts";

const HEAD_LAMP = new Color(0xfffbe6);
const TAIL_LAMP = new Color(0xff1414);
const LAMP_OFF = new Color(0x30363c);
const ASLEEP = new Color(0x9aa1aa);
const UNLIT = new Color(0xfafafa);
const SIDES = [-1, 1];
const REACH_M = 3000;
const FITTINGS_REACH_M = 500;
/** Nearer than this the cars speak for themselves, and the marker loses its dot. */
const MARKER_FROM_M = 260;
/** A pair is looked at from further off. */
const PAIR_MARKER_FROM_M = 700;
const HALF_CAR = new Box3(
  new Vector3(0, -MODEL.height_m, -MODEL.width_m / 2),
  new Vector3(MODEL.length_m, 0, MODEL.width_m / 2),
);

function tintOf({ view }: PlacedTrain): Color | undefined {
  return view.activity === "asleep" ? ASLEEP : view.lights ? undefined : UNLIT;
}

export function trains({ line }: World): Layer {
  const halves =
    2 * line.trains.length * Math.max(1, ...line.vehicles.map((vehicle) => vehicle.cars));
  const batches = {
    nose: new Batch(car.bodyGeometry("nose"), car.livery("nose"), halves),
    gangway: new Batch(car.bodyGeometry("gangway"), car.livery("gangway"), halves),
    bellows: new Batch(car.gangwayGeometry(), PAINT, halves),
    couplers: new Batch(car.couplerGeometry(), PAINT, line.trains.length),
    bogies: new Batch(car.bogieGeometry(), PAINT, halves),
    roofs: new Batch(car.roofGeometry(), PAINT, halves),
    glare: halos(4 * line.trains.length),
    doors: new Batch(car.doorGeometry(), PAINT, 4 * halves),
    lamps: new Batch(car.lampGeometry(), new MeshBasicMaterial(), halves),
    glow: new Batch(car.glowGeometry(), new MeshBasicMaterial({ color: 0xfff1c4 }), halves),
  };
  const all = Object.values(batches);
  for (const small of [batches.doors, batches.lamps, batches.glow, batches.roofs])
    small.castShadow = false;
  /** The halves of the last train drawn with each number of cars. */
  const consists: HalfCar[][] = [];
  const bodies = [batches.nose, batches.gangway];
  const platforms = byId(line.platforms);
  const doors = new DoorSlides();
  const front = new Vector3();
  const [half, part] = [new Matrix4(), new Matrix4()];
  const bounds = new Sphere();
  let markers = new WeakMap<PlacedTrain["view"], Label>();
  let markedFor: Sight["selection"] = null;
  const marked: Label[] = [];

  /** 1 when the doors on the train's right open, -1 on its left. */
  function platformSide({ view }: PlacedTrain): number {
    const side = platforms.get(view.platform ?? "")?.side;
    return side ? (side === "right" ? 1 : -1) * view.direction : 0;
  }

  function drawFittings(train: PlacedTrain, each: HalfCar): void {
    const { axes, facing, door } = each;
    const { id, shut_doors, lights } = train.view;
    batches.bogies.put(bogieAxes(train, each, part));
    batches.roofs.put(axes);
    if (lights) batches.glow.put(axes);
    for (const side of SIDES) {
      const slides = side * facing === platformSide(train) && !shut_doors.includes(door);
      const open = slides ? doors.of(id) : 0;
      const z = side * (MODEL.width_m / 2 - 0.02 + Math.min(open, 0.06));
      for (const leaf of SIDES) {
        const x = car.DOOR_AT_M + leaf * DOOR_WIDTH_M * (0.25 + open * 0.46);
        batches.doors.put(part.makeTranslation(x, 0, z).premultiply(axes), tintOf(train));
      }
    }
  }

  function drawGlare({ axes, facing }: HalfCar): void {
    const size_m = facing === 1 ? 1.5 : 0.9;
    for (const side of SIDES) {
      front.set(MODEL.length_m - 0.1, car.TIP, side * 0.43).applyMatrix4(axes);
      part.makeScale(size_m, size_m, size_m).setPosition(front);
      batches.glare.put(part, facing === 1 ? HEAD_LAMP : TAIL_LAMP);
    }
  }

  function draw(train: PlacedTrain, close: boolean): void {
    const { id, activity, coupling } = train.view;
    const coupledEnd = isJoined(coupling) && (coupling?.role === "leader" ? -1 : 1);
    const { cars } = train.vehicle;
    consists[cars] = halvesOf(train, consists[cars]);
    for (const each of consists[cars]) {
      const { axes, facing, outermost } = each;
      (outermost ? batches.nose : batches.gangway).put(axes, tintOf(train), id);
      const lamp = activity === "asleep" ? LAMP_OFF : facing === 1 ? HEAD_LAMP : TAIL_LAMP;
      if (!outermost) batches.bellows.put(axes);
      else if (facing === coupledEnd) batches.couplers.put(axes);
      else {
        batches.lamps.put(axes, lamp);
        if (lamp !== LAMP_OFF && isDark()) drawGlare(each);
      }
      if (close) drawFittings(train, each);
    }
  }

  /** A single train's is made once for each message, and then only moved. */
  function marker(sight: Sight, { view, path, middle_m }: PlacedTrain): Label {
    const distance_m = pointOn(path, middle_m, front).distanceTo(sight.camera.position);
    const near = distance_m < (view.coupling ? PAIR_MARKER_FROM_M : MARKER_FROM_M);
    if (sight.selection !== markedFor) [markers, markedFor] = [new WeakMap(), sight.selection];
    let label = markers.get(view);
    if (!label || label.dot === near || view.coupling) {
      label = newMarker(sight, view, distance_m, near);
      markers.set(view, label);
    }
    label.position.copy(front).y += near ? BEAM_HEIGHT_M + 0.6 : 0;
    return label;
  }

  function newMarker(
    { selection }: Sight,
    view: PlacedTrain["view"],
    distance_m: number,
    near: boolean,
  ): Label {
    const selected = isSubject(selection, "train", view.id);
    const state = view.brake ? "braked" : view.activity === "asleep" ? "asleep" : "awake";
    const label: Label = {
      key: `train ${view.id}`,
      text: `${view.id} ${observedText(view)}`.trim(),
      position: new Vector3(),
      look: `train ${state}${selected ? " selected" : ""}${isUnsure(view) ? " unsure" : ""}`,
      dot: !near,
      priority: selected ? 10 : { braked: 8, awake: 3, asleep: 1 }[state],
      subject: { kind: "train", id: view.id },
    };
    const { coupling } = view;
    if (!coupling) return label;
    const watched = selected || isSubject(selection, "train", coupling.partner);
    const named = watched || distance_m < REACH_M;
    // Without a gap there is no link to name the step.
    const step = coupling.gap_m === undefined && coupling.role === "follower" && stepText(coupling);
    return {
      ...label,
      text: (named && joined([view.id, roleText(coupling), step])) || view.id,
      look: `${label.look} as-${coupling.role}`,
      sides: near ? ["above", "right", "left", "below"] : undefined,
      priority: Math.max(label.priority, watched ? 9 : 0),
    };
  }

  return {
    object: new Group().add(...all),
    update(sight) {
      const { camera, frustum, moment } = sight;
      aimHeadlamps(sight);
      doors.advance(moment.t, moment.frame.trains);
      for (const batch of all) batch.reset();
      for (const train of moment.trains.values()) {
        const distance_m = pointOn(train.path, train.middle_m, bounds.center).distanceTo(
          camera.position,
        );
        // With room for its shadow.
        bounds.radius = train.vehicle.length_m / 2 + 25;
        if (distance_m < REACH_M && frustum.intersectsSphere(bounds))
          draw(train, distance_m < FITTINGS_REACH_M);
      }
    },
    pick: (ray) =>
      bodies.flatMap((batch) =>
        batch.owners.flatMap((id, i) => {
          batch.getMatrixAt(i, half);
          const spot = ray
            .clone()
            .applyMatrix4(part.copy(half).invert())
            .intersectBox(HALF_CAR, front);
          if (!spot) return [];
          return [
            {
              subject: { kind: "train", id } as const,
              distance_m: spot.applyMatrix4(half).distanceTo(ray.origin),
            },
          ];
        }),
      ),
    labels(sight) {
      const reach_m = 300 + 6 * sight.distance_m;
      marked.length = 0;
      for (const train of sight.moment.trains.values()) {
        const label = marker(sight, train);
        if (label.priority > 3 || label.position.distanceTo(sight.camera.position) < reach_m)
          marked.push(label);
      }
      return marked;
    },
  };
}
