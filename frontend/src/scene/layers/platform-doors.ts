/** The half-height screen along each platform edge, with its sliding doors. */

import { Group, Matrix4, Sphere, Vector3 } from "three";
import { platformOf } from "../../shared/linked.ts";
import type { Moment, PlacedTrain } from "../../shared/playback.ts";
import type { Layer } from "../layer.ts";
import { Batch, PAINT } from "../models/batch.ts";
import { DoorSlides } from "../models/doors.ts";
import { glass, ORIGIN, Solid } from "../models/solid.ts";
import { DOOR_WIDTH_M, doorPitch, MODEL } from "../world/dimensions.ts";
import { axesOn, type World } from "../world/world.ts";

const HEIGHT_M = 1.4;
const OPENING_M = DOOR_WIDTH_M + 0.4;
const REACH_M = 450;
const CAPACITY = 600;
const SIDES = [-1, 1];

function isWorking({ view }: PlacedTrain): boolean {
  return view.doors !== "closed";
}

function isBeside({ view, vehicle }: PlacedTrain, offset_m: number): boolean {
  const back_m = (view.offset_m - offset_m) * view.direction;
  return back_m > 0 && back_m < vehicle.length_m;
}

export function platformDoors({ line, track, gauge }: World): Layer {
  const pane = new Solid()
    .finish(0.4, 0.4)
    .box(ORIGIN, [0, HEIGHT_M / 2, 0], [1, HEIGHT_M, 0.04], 0xa8dcef);
  const frame = new Solid().finish(0.6).box(ORIGIN, [0, HEIGHT_M, 0], [1, 0.1, 0.1], 0x1f5f8b);
  for (const x of [-0.46, 0.46])
    frame.box(ORIGIN, [x, HEIGHT_M / 2, 0], [0.08, HEIGHT_M, 0.08], 0x1f5f8b);
  const panes = new Batch(pane.geometry(), glass(0.32), CAPACITY);
  const frames = new Batch(frame.geometry(), PAINT, CAPACITY);
  const [slides, unitSlides] = [new DoorSlides(), new DoorSlides()];
  const screens = line.platforms.map((platform) => {
    const beam = track.beam(platform.segment);
    return {
      platform,
      axes: axesOn(beam, platform.from_m),
      middle: beam.pointAt((platform.from_m + platform.to_m) / 2),
      // The doors are spaced from the stop mark, to suit the train that called last.
      forward: beam.segment.traffic !== "backward",
      pitch_m: line.vehicles[0] ? doorPitch(line.vehicles[0]) : MODEL.length_m,
    };
  });
  type Screen = (typeof screens)[number];
  const bounds = new Sphere();
  const shift = new Matrix4();
  const size = new Vector3(1, 1, 1);

  /** The trains at the platform that is being drawn. */
  const units: PlacedTrain[] = [];

  function unitBeside(segment: string, offset_m: number): PlacedTrain | undefined {
    for (const unit of units)
      if (unit.view.track === segment && isBeside(unit, offset_m)) return unit;
    return undefined;
  }

  function addPane(
    { platform, axes }: Screen,
    x: number,
    length_m: number,
    behind_m: number,
  ): Matrix4 {
    const z = (platform.side === "right" ? 1 : -1) * (gauge.halfWidth_m + 0.3 + behind_m);
    shift.makeTranslation(x, gauge.floor_m, z).scale(size.setX(length_m)).premultiply(axes);
    panes.put(shift);
    return shift;
  }

  function draw(screen: Screen, { frame, trains }: Moment): void {
    const { platform } = screen;
    units.length = 0;
    for (const train of trains.values()) if (train.view.platform === platform.id) units.push(train);
    const working = units.find(isWorking);
    const { shut_doors } = platformOf(frame, platform.id);
    const count = line.platform_doors[platform.id] ?? 0;
    if (working) {
      screen.forward = working.view.direction === 1;
      screen.pitch_m = doorPitch(working.vehicle);
    }
    const { pitch_m, forward } = screen;
    for (let i = 0; (i + 0.5) * pitch_m < platform.to_m - platform.from_m; i++) {
      const at_m = (i + 0.5) * pitch_m;
      const offset_m = forward ? platform.to_m - at_m : platform.from_m + at_m;
      const x = offset_m - platform.from_m;
      const unit = unitBeside(platform.segment, offset_m);
      const used = i < count && (unit || units.length === 0);
      const shut = !used || shut_doors.includes(forward ? count - i : i + 1);
      // One unit of a pair may open before the other.
      const most = unit && working && units.length > 1 ? unitSlides.of(unit.view.id) : 1;
      const slide_m = shut ? 0 : (Math.min(slides.of(platform.id), most) * OPENING_M) / 2;
      const fixed_m = (pitch_m - OPENING_M) / 2;
      for (const side of SIDES) {
        frames.put(addPane(screen, x + side * (OPENING_M / 4 + slide_m), OPENING_M / 2, 0));
        addPane(screen, x + (side * (OPENING_M + fixed_m)) / 2, fixed_m, 0.12);
      }
    }
  }

  return {
    object: new Group().add(panes, frames),
    update({ camera, frustum, moment }) {
      slides.advance(moment.t, moment.frame.platforms);
      unitSlides.advance(moment.t, moment.frame.trains);
      panes.reset();
      frames.reset();
      for (const screen of screens) {
        bounds.set(screen.middle, screen.platform.to_m - screen.platform.from_m);
        const near = screen.middle.distanceTo(camera.position) < REACH_M;
        if (near && frustum.intersectsSphere(bounds)) draw(screen, moment);
      }
    },
  };
}
