/** Draws the pictures of camera call-ups, one after another, with one small renderer. */

import { PerspectiveCamera } from "three";
import type { Line } from "../shared/line.ts";
import type { CallUp } from "../shared/linked.ts";
import { Diorama } from "./diorama.ts";
import { THINGS } from "./layers/index.ts";
import { saloon } from "./layers/saloon.ts";
import { mountOf } from "./mounts.ts";
import { QUALITIES, type Quality } from "./quality.ts";
import { createRenderer, release } from "./renderer.ts";

/** Each picture is renewed at most this often. */
const PICTURE_MS = 125;
/** After a picture, the page is left alone for this many times as long as that took. */
const REST = 4;
const LONGEST_REST_MS = 2000;
const NEAR_M = 0.15;
const FAR_M = 3000;

export class Cctv extends Diorama {
  private readonly renderer;
  private readonly camera = new PerspectiveCamera(40, 1, NEAR_M, FAR_M);
  /** The one that is due next comes first. */
  private readonly screens = new Map<HTMLCanvasElement, CallUp>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(line: Line, software: boolean) {
    super(line, { ...THINGS, saloon });
    this.renderer = createRenderer(!software);
  }

  /** Keeps a 2D canvas showing a call-up, until the returned function is called. */
  watch(canvas: HTMLCanvasElement, callUp: CallUp): () => void {
    this.screens.set(canvas, callUp);
    this.timer ??= setTimeout(() => this.turn());
    return () => this.screens.delete(canvas);
  }

  dispose(): void {
    clearTimeout(this.timer);
    release(this.scene);
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private turn(): void {
    const [screen] = this.screens;
    this.timer = undefined;
    if (!screen) return;
    this.screens.delete(screen[0]);
    this.screens.set(...screen);
    const startMs = performance.now();
    if (!document.hidden) this.draw(...screen);
    const restMs = Math.min(REST * (performance.now() - startMs), LONGEST_REST_MS);
    this.timer = setTimeout(() => this.turn(), Math.max(restMs, PICTURE_MS / this.screens.size));
  }

  private draw(canvas: HTMLCanvasElement, callUp: CallUp): void {
    const moment = this.moment();
    const mount = moment && mountOf(this.world, moment, callUp);
    if (!mount) return;
    const { camera, renderer } = this;
    const { eye, target, fov } = mount;
    const { width, height } = canvas;
    if (renderer.domElement.width !== width) renderer.setSize(width, height, false);
    Object.assign(camera, { fov, aspect: width / height }).position.copy(eye);
    camera.lookAt(target);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    const { train, car } = callUp;
    this.arrange({
      camera,
      target,
      distance_m: eye.distanceTo(target),
      moment,
      quality: QUALITIES[0] as Quality,
      selection: null,
      radio: { masts: true, links: false, coverage: null },
      inside: train && car ? { train, car } : undefined,
    });
    renderer.render(this.scene, camera);
    canvas.getContext("2d", { willReadFrequently: true })?.drawImage(renderer.domElement, 0, 0);
    canvas.dataset.pictures = `${Number(canvas.dataset.pictures ?? 0) + 1}`;
  }
}
