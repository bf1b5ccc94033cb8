/** Draws one line: runs the frame loop, and turns clicks into subjects. */

import { Raycaster, Vector2, type WebGLRenderer } from "three";
import type { Subject } from "../shared/desk.ts";
import type { Area } from "../shared/interlocking.ts";
import type { Line } from "../shared/line.ts";
import type { Moment } from "../shared/playback.ts";
import type { Box } from "./declutter.ts";
import { Diorama } from "./diorama.ts";
import { direct } from "./direction.ts";
import { Labels, unnamed } from "./labels.ts";
import type { RadioSight } from "./layer.ts";
import { LAYERS } from "./layers/index.ts";
import { Governor, isModest } from "./quality.ts";
import { createRenderer, release } from "./renderer.ts";
import { Rig } from "./rig.ts";
import { framingOf } from "./shots.ts";
import { Sightlines } from "./sightlines.ts";
import type { Overlay, Viewpoint } from "./view.ts";

const CLICK_SLOP_PX = { mouse: 5, finger: 12 };
const FLIGHT_S = 1.8;
/** From one pose to the next of the same subject, as when another screen's camera is dragged. */
const NUDGE_S = 0.3;
const REPORT_S = 0.2;
const SURVEY_MS = 500;
/** What floats over the clearing, and would hide a name. */
const COVERS = ".minimap, .scene-buttons, .scene-legend, .cctv, .caption, .ticker, .invitation";
export const CALM = matchMedia("(prefers-reduced-motion: reduce)");
/** Software rendering takes all the processor that it is given; this leaves some for the rest. */
const SOFTWARE_FRAME_S = 1 / 12;

export interface StageOptions {
  software: boolean;
  /** The name of a quality to keep to. */
  quality: string | null;
  /** The part of the host that no panel covers. Shots are framed and centred in it. */
  clearing: HTMLElement;
  onPick(subject: Subject): void;
  /** The camera has left the viewpoint that it was given. */
  onMove(viewpoint: Viewpoint, byUser: boolean): void;
  /** The browser has taken the WebGL context away, and nothing more is drawn. */
  onLost(): void;
}

export class Stage extends Diorama {
  readonly renderer: WebGLRenderer;
  readonly rig: Rig;
  readonly governor: Governor;
  /** Frames drawn so far, and the time spent in script on the last. */
  readonly stats = { frames: 0, scriptMs: 0 };
  selection: Subject | null = null;
  radio: RadioSight = { masts: true, links: false, coverage: null };
  overlays: ReadonlySet<Overlay> = new Set();
  areas: Area[] | undefined;
  readonly sightlines = new Sightlines(this.layers);
  private readonly host: HTMLElement;
  private readonly options: StageOptions;
  private readonly labels = new Labels();
  private readonly size = new Vector2();
  private readonly observer = new ResizeObserver(() => this.resize());
  private readonly listening = new AbortController();
  private window = { width: 1, height: 1 };
  private clearing: Box = [0, 0, 0, 0];
  /** How much of the clearing the legend and the buttons take, from below. */
  private foot_px = 0;
  private covers: Box[] = [];
  private readonly survey = setInterval(() => this.findCovers(), SURVEY_MS);
  private shown: Viewpoint | null = null;
  private unreported = false;
  private reported_s = 0;
  private drawn_s = 0;
  private pending: WebGLSync | null = null;

  constructor(host: HTMLElement, line: Line, options: StageOptions) {
    super(line, LAYERS);
    this.host = host;
    this.options = options;
    this.governor = new Governor(options.software, options.quality, isModest());
    this.renderer = createRenderer(this.governor.quality.name !== "minimal");
    host.append(this.renderer.domElement, this.labels.element);
    this.rig = new Rig(this.world, this.sightlines, host, this.listening.signal);
    const lost = () => {
      this.renderer.setAnimationLoop(null);
      options.onLost();
    };
    const { signal } = this.listening;
    this.renderer.domElement.addEventListener("webglcontextlost", lost, { signal });
    this.listenForClicks();
    this.resize();
    this.observer.observe(host);
    this.observer.observe(options.clearing);
    this.renderer.setAnimationLoop(() => this.draw());
  }

  /** Flies to a viewpoint. Returns it as it is shown, with a subject that suits the camera. */
  show(wanted: Viewpoint, cut = false): Viewpoint {
    const moment = this.moment();
    if (!moment || (!cut && JSON.stringify(wanted) === JSON.stringify(this.shown))) return wanted;
    const { world, window, sightlines, shown: last } = this;
    const [shot, shown] = direct({ world, window, moment, sightlines }, wanted);
    const near = !shot.free || shot.target.distanceTo(this.rig.target) < this.rig.distance_m;
    const nudged =
      near && shown.pose && last?.subject === shown.subject && last.camera === shown.camera;
    const seconds = cut || CALM.matches ? 0 : nudged ? NUDGE_S : FLIGHT_S;
    this.rig.flyTo(shot, shown.pose, seconds);
    this.shown = shown;
    this.unreported = false;
    return shown;
  }

  dispose(): void {
    this.renderer.setAnimationLoop(null);
    this.observer.disconnect();
    clearInterval(this.survey);
    this.listening.abort();
    this.rig.dispose();
    release(this.scene);
    this.renderer.dispose();
    if (!this.renderer.getContext().isContextLost()) this.renderer.forceContextLoss();
    this.host.replaceChildren();
  }

  private resize(): void {
    const whole = this.host.getBoundingClientRect();
    const clear = this.options.clearing.getBoundingClientRect();
    clear.height -= Math.min(this.foot_px, clear.height / 3);
    if (!whole.height || !clear.height || !clear.width) return;
    this.size.set(whole.width, whole.height);
    const last = this.window;
    this.window = { width: clear.width / whole.height, height: clear.height / whole.height };
    this.clearing = [
      clear.left - whole.left,
      0,
      clear.right - whole.left,
      clear.bottom - whole.top,
    ];
    const right = (whole.left + whole.right - clear.left - clear.right) / 2;
    const down = (whole.top + whole.bottom - clear.top - clear.bottom) / 2;
    this.rig.camera.setViewOffset(
      whole.width,
      whole.height,
      right,
      down,
      whole.width,
      whole.height,
    );
    // A phone that is turned needs another framing, unless the user has made their own.
    const change = Math.hypot(
      this.window.width / last.width - 1,
      this.window.height / last.height - 1,
    );
    const tolerance = this.shown?.camera === "overview" ? 0.01 : 0.2;
    if (this.shown && !this.shown.pose && change > tolerance) this.show(this.shown, true);
  }

  private findCovers(): void {
    const { x, y } = this.host.getBoundingClientRect();
    this.covers = [...document.querySelectorAll(COVERS)].map((cover) => {
      const { left, top, right, bottom } = cover.getBoundingClientRect();
      return [left - x, top - y, right - x, bottom - y];
    });
    const tools = this.options.clearing.querySelector(".scene-tools:has(.scene-legend)");
    const foot_px = tools?.clientHeight ?? this.foot_px;
    if (foot_px === this.foot_px) return;
    this.foot_px = foot_px;
    this.resize();
  }

  /** Frames are not queued up behind a slow renderer, where they would only show the past. */
  private busy(): boolean {
    const gl = this.renderer.getContext() as WebGL2RenderingContext;
    if (this.pending && gl.getSyncParameter(this.pending, gl.SYNC_STATUS) === gl.UNSIGNALED)
      return true;
    gl.deleteSync(this.pending);
    this.pending = null;
    return false;
  }

  /** Takes a new shot when the train that is orbited joins a pair, or leaves one. */
  private reframe(moment: Moment): void {
    const follow = this.rig.shot?.follow;
    const train = follow && !follow.behind && moment.trains.get(follow.train);
    if (!train || !this.shown) return;
    if (Boolean(framingOf(this.world, moment, train)) === Boolean(follow.span_m)) return;
    const wanted = { ...this.shown, pose: null };
    this.shown = null;
    this.options.onMove(this.show(wanted), false);
  }

  /** Tells of the user's moves a few times a second, and always of the last. */
  private report(): void {
    if (!this.unreported || !this.shown || this.drawn_s - this.reported_s < REPORT_S) return;
    this.unreported = false;
    this.reported_s = this.drawn_s;
    const { pose } = this.rig;
    this.shown = pose.target ? { camera: "orbit", subject: null, pose } : { ...this.shown, pose };
    this.options.onMove(this.shown, true);
  }

  private draw(): void {
    const startMs = performance.now();
    const elapsed_s = startMs / 1000 - this.drawn_s;
    if (this.options.software && (elapsed_s < SOFTWARE_FRAME_S || this.busy())) return;
    const moment = this.moment();
    if (!moment || !this.shown) return;
    this.drawn_s = startMs / 1000;
    this.governor.record(elapsed_s);
    const { renderer, rig, size } = this;
    const { quality } = this.governor;
    const ratio = Math.min(devicePixelRatio, quality.pixelRatio);
    if (ratio !== renderer.getPixelRatio() || !size.equals(renderer.getSize(new Vector2()))) {
      renderer.setDrawingBufferSize(size.x, size.y, ratio);
    }
    this.reframe(moment);
    if (rig.update(moment, elapsed_s)) this.unreported = true;
    this.report();
    const { camera, target, distance_m } = rig;
    const { selection, radio, overlays: layers, areas } = this;
    const seen = { camera, target, distance_m, moment, quality, selection, radio, layers, areas };
    const sight = this.arrange({ ...seen, calm: CALM.matches, followed: rig.shot?.follow?.train });
    renderer.render(this.scene, camera);
    const aboard = this.shown.camera === "cab" && this.shown.subject?.replace(":", " ");
    const all = this.layers
      .flatMap((layer) => layer.labels?.(sight) ?? [])
      .filter(({ key }) => key !== aboard);
    const labels = layers.has("names") ? all : all.flatMap(unnamed);
    this.labels.show(labels, camera, size, this.clearing, this.covers);
    if (this.options.software) {
      const gl = renderer.getContext() as WebGL2RenderingContext;
      this.pending = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    }
    this.stats.frames++;
    this.stats.scriptMs = performance.now() - startMs;
  }

  /** What is under the pointer is noted on the way down: it may have moved on by the way up. */
  private listenForClicks(): void {
    const { signal } = this.listening;
    let down: { at: Vector2; subject: Subject | undefined } | null = null;
    this.host.addEventListener(
      "pointerdown",
      (event) => {
        const subject = this.labels.subjectAt(event.target) ?? this.subjectUnder(event);
        down =
          event.isPrimary && event.button === 0
            ? { at: new Vector2(event.x, event.y), subject }
            : null;
      },
      { signal },
    );
    this.host.addEventListener(
      "pointerup",
      (event) => {
        const slop_px = CLICK_SLOP_PX[event.pointerType === "mouse" ? "mouse" : "finger"];
        const still = down && down.at.distanceTo(new Vector2(event.x, event.y)) < slop_px;
        if (still && down?.subject) this.options.onPick(down.subject);
        down = null;
      },
      { signal },
    );
  }

  private subjectUnder({ x, y }: PointerEvent): Subject | undefined {
    const { left, top, width, height } = this.host.getBoundingClientRect();
    const caster = new Raycaster();
    caster.setFromCamera(
      new Vector2((2 * (x - left)) / width - 1, 1 - (2 * (y - top)) / height),
      this.rig.camera,
    );
    const hits = this.layers.flatMap((layer) => layer.pick?.(caster.ray) ?? []);
    return hits.sort((a, b) => a.distance_m - b.distance_m)[0]?.subject;
  }
}
