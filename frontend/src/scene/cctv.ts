/** Draws the pictures of camera call-ups, one after another, with one small renderer. */

import { PerspectiveCamera, SRGBColorSpace, WebGLRenderTarget } from "three";
import type { Line } from "../shared/line.ts";
import type { CallUp } from "../shared/linked.ts";
import { Diorama } from "./diorama.ts";
import { THINGS } from "./layers/index.ts";
import { saloon } from "./layers/saloon.ts";
import { mountOf } from "./mounts.ts";
import { QUALITIES, type Quality } from "./quality.ts";
import { createRenderer, release } from "./renderer.ts";

/** The pause between two pictures. Software rendering must leave the processor to the page. */
const REST_MS = { hardware: 40, software: 500 };
const NEAR_M = 0.15;
const FAR_M = 3000;

/** WebGL gives the bottom row first. */
function upright(pixels: Uint8Array, width: number, height: number): ImageData {
  const image = new ImageData(width, height);
  const row = 4 * width;
  for (let y = 0; y < height; y++) {
    image.data.set(pixels.subarray(y * row, (y + 1) * row), (height - 1 - y) * row);
  }
  return image;
}

export class Cctv extends Diorama {
  private readonly renderer = createRenderer(false);
  private readonly film: WebGLRenderTarget;
  private readonly restMs: number;
  private readonly camera = new PerspectiveCamera(40, 1, NEAR_M, FAR_M);
  /** The one that is due next comes first. */
  private readonly screens = new Map<HTMLCanvasElement, CallUp>();
  private turning = false;

  constructor(line: Line, graphics: keyof typeof REST_MS) {
    super(line, { ...THINGS, saloon });
    const samples = graphics === "hardware" ? 4 : 0;
    this.film = new WebGLRenderTarget(1, 1, { samples, colorSpace: SRGBColorSpace });
    this.restMs = REST_MS[graphics];
  }

  /** Keeps a 2D canvas showing a call-up, until the returned function is called. */
  watch(canvas: HTMLCanvasElement, callUp: CallUp): () => void {
    this.screens.set(canvas, callUp);
    if (!this.turning) void this.turn();
    return () => this.screens.delete(canvas);
  }

  dispose(): void {
    this.screens.clear();
    this.film.dispose();
    release(this.scene);
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private async turn(): Promise<void> {
    this.turning = true;
    // The loop also visits what is added to the map while it runs.
    for (const [canvas, callUp] of this.screens) {
      this.screens.delete(canvas);
      this.screens.set(canvas, callUp);
      if (!document.hidden) await this.draw(canvas, callUp);
      await new Promise((resolve) => setTimeout(resolve, this.restMs));
    }
    this.turning = false;
  }

  private async draw(canvas: HTMLCanvasElement, callUp: CallUp): Promise<void> {
    const moment = this.moment();
    const mount = moment && mountOf(this.world, moment, callUp);
    if (!mount) return;
    const { camera, renderer, film } = this;
    const { eye, target, fov } = mount;
    const { width, height } = canvas;
    film.setSize(width, height);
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
      layers: new Set(),
      calm: false,
      inside: train && car ? { train, car } : undefined,
    });
    renderer.setRenderTarget(film);
    renderer.render(this.scene, camera);
    // Copying from the renderer's canvas would stop the page until the picture is drawn.
    const pixels = await renderer
      .readRenderTargetPixelsAsync(film, 0, 0, width, height, new Uint8Array(4 * width * height))
      .catch(() => null); // the context was lost
    if (!pixels) return;
    canvas.getContext("2d")?.putImageData(upright(pixels as Uint8Array, width, height), 0, 0);
    canvas.dataset.pictures = `${Number(canvas.dataset.pictures ?? 0) + 1}`;
  }
}
