/** A line's layers in one scene, kept moving by its frames, and set out for any camera. */

import { Frustum, Matrix4, Scene } from "three";
import type { Frame } from "../shared/frame.ts";
import { fleetOf, type Line } from "../shared/line.ts";
import { type Moment, Playback } from "../shared/playback.ts";
import type { Layer, LayerBuilder, Sight } from "./layer.ts";
import { buildWorld, type World } from "./world/world.ts";

const clip = new Matrix4();
const worlds = new WeakMap<Line, World>();

export class Diorama {
  readonly scene = new Scene();
  readonly world: World;
  readonly layers: Layer[];
  private readonly playback: Playback;
  private readonly frustum = new Frustum();

  constructor(line: Line, builders: Record<string, LayerBuilder>) {
    this.world = worlds.get(line) ?? buildWorld(line);
    worlds.set(line, this.world);
    this.scene.matrixWorldAutoUpdate = false; // see `Layer.object`
    this.playback = new Playback(this.world.track, fleetOf(line));
    this.layers = Object.entries(builders).map(([name, build]) => {
      const layer = build(this.world);
      layer.object.name = name;
      this.scene.add(layer.object);
      return layer;
    });
  }

  push(frame: Frame): void {
    this.playback.push(frame, performance.now() / 1000);
  }

  moment(): Moment | null {
    return this.playback.sample(performance.now() / 1000);
  }

  arrange(view: Omit<Sight, "frustum">): Sight {
    const { projectionMatrix, matrixWorldInverse } = view.camera;
    this.frustum.setFromProjectionMatrix(
      clip.multiplyMatrices(projectionMatrix, matrixWorldInverse),
    );
    const sight = { ...view, frustum: this.frustum };
    for (const layer of this.layers) layer.update?.(sight);
    return sight;
  }
}
