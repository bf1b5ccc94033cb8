/** The scene is a list of layers. Each is built from the world, and updated from the sight. */

import type { Frustum, Matrix4, Object3D, PerspectiveCamera, Ray, Vector3 } from "three";
import type { Subject } from "../shared/desk.ts";
import type { Area } from "../shared/interlocking.ts";
import type { Moment } from "../shared/playback.ts";
import type { Carrier, SegmentSignal } from "../shared/radio.ts";
import type { Side } from "./declutter.ts";
import type { Quality } from "./quality.ts";
import type { Overlay } from "./view.ts";
import type { World } from "./world/world.ts";

/** Which parts of the radio network are drawn. */
export interface RadioSight {
  masts: boolean;
  /** Whether every train is joined to its cells, or only the selected one. */
  links: boolean;
  coverage: { carrier: Carrier; segments: SegmentSignal[] } | null;
}

/** What is looked at, and from where, in one drawn frame. */
export interface Sight {
  camera: PerspectiveCamera;
  frustum: Frustum;
  target: Vector3;
  /** From the camera to its target. */
  distance_m: number;
  moment: Moment;
  selection: Subject | null;
  radio: RadioSight;
  /** The overlays that are switched on. */
  layers: ReadonlySet<Overlay>;
  /** The STC's areas, once they have been read. */
  areas?: Area[];
  /** The user asks for less motion. */
  calm: boolean;
  quality: Quality;
  /** The train that the camera moves with. */
  followed?: string;
  /** The car that the camera is in. */
  inside?: { train: string; car: number };
}

export interface Hit {
  subject: Subject;
  distance_m: number;
}

export interface Label {
  key: string;
  text: string;
  position: Vector3;
  /** Class names in labels.css. */
  look: string;
  /** Whether a dot marks the position, even when there is no room for the text. */
  dot: boolean;
  /** Where the text may go, the best first. Without a dot it goes above, unless this says more. */
  sides?: Side[];
  /** Where labels would overlap, the higher one is shown. */
  priority: number;
  subject?: Subject;
}

export interface Layer {
  /** In the scene's own axes. A part that has a position of its own must update its matrix. */
  object: Object3D;
  update?(sight: Sight): void;
  pick?(ray: Ray): Hit[];
  labels?(sight: Sight): Label[];
  /** What the camera must keep out of near a spot. Each takes the unit cube about 0 to a solid. */
  solids?(spot: Vector3, radius_m: number): Matrix4[];
}

export type LayerBuilder = (world: World) => Layer;
