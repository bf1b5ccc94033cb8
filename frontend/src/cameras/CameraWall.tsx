import { effect, useSignal } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { Cctv } from "../scene/cctv.ts";
import { WEBGL } from "../scene/renderer.ts";
import type { Desk } from "../shared/desk.ts";
import type { Feed } from "../shared/feed.ts";
import type { Frame } from "../shared/frame.ts";
import type { Line } from "../shared/line.ts";
import type { CallUp } from "../shared/linked.ts";
import { clockText } from "../shared/time.ts";
import { setter } from "../ui/Fields.tsx";
import { Icon } from "../ui/Icon.tsx";
import { addressOf } from "../ui/Views.tsx";
import { causeText, placeSeen } from "./words.ts";
import "./cameras.css";

/** Gives the renderer of the pictures, which is built when the first one needs it. */
function useCctv(feed: Feed, line: Line): () => Cctv {
  const held = useMemo(() => ({ cctv: null as Cctv | null, stop: () => {} }), [line]);
  useEffect(
    () => () => {
      held.stop();
      held.cctv?.dispose();
    },
    [held],
  );
  return () => {
    if (held.cctv) return held.cctv;
    const cctv = new Cctv(line, WEBGL ?? "software");
    held.cctv = cctv;
    held.stop = effect(() => {
      const frame = feed.frame.value;
      if (frame && feed.line.peek() === line) cctv.push(frame);
    });
    return cctv;
  };
}

interface PictureProps {
  line: Line;
  callUp: CallUp;
  time: number;
  cctv(): Cctv;
  onClose(): void;
}

function Picture({ line, callUp, time, cctv, onClose }: PictureProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const large = useSignal(false);
  const { id, cause, train, car, section } = callUp;
  useEffect(
    () => (canvas.current ? cctv().watch(canvas.current, callUp) : undefined),
    [line, JSON.stringify(callUp)],
  );
  const place = placeSeen(line, callUp);
  const width = large.value ? 768 : 384;
  return (
    <figure
      class={`cctv${large.value ? " large" : ""}`}
      aria-label={place}
      data-cause={cause}
      data-train={train}
      data-car={car}
      data-section={section}
    >
      {WEBGL ? (
        <canvas ref={canvas} width={width} height={(width * 9) / 16} />
      ) : (
        <p class="muted">{t("cctv.no_picture")}</p>
      )}
      <header>
        <strong title={place}>{place}</strong>
        <button
          type="button"
          aria-label={t("cctv.enlarge")}
          aria-pressed={large.value}
          onClick={() => setter(large)(!large.value)}
        >
          <Icon name="enlarge" />
        </button>
        <button type="button" aria-label={t("command.camera.close")} onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <figcaption>
        <span class="cause">{causeText(callUp)}</span>
        <span class="number">{t("cctv.number", { id })}</span>
        <time>{clockText(time)}</time>
      </figcaption>
    </figure>
  );
}

interface Props {
  desk: Desk;
  line: Line;
  frame: Frame;
  /** The newest so many are shown, and a link leads to the rest. */
  most?: number;
}

/** The cameras that are called up. A role that may not close one hides it in this window. */
export function CameraWall({ desk, line, frame, most }: Props) {
  const cctv = useCctv(desk.feed, line);
  const hidden = useSignal<string[]>([]);
  // Numbers alone would not do: they begin again when the clock jumps back.
  const keyOf = (callUp: CallUp) => JSON.stringify(callUp);
  const all = frame.cameras.filter((each) => !hidden.value.includes(keyOf(each))).reverse();
  if (all.length === 0) return null;
  const close = (callUp: CallUp) => {
    if (desk.may("camera.close")) void desk.send({ kind: "camera.close", camera: callUp.id });
    else hidden.value = [...hidden.value, keyOf(callUp)];
  };
  const shown = all.slice(0, most);
  return (
    <section class="camera-wall" aria-label={t("cctv.title")}>
      {shown.map((callUp) => (
        <Picture
          key={callUp.id}
          line={line}
          callUp={callUp}
          time={frame.t}
          cctv={cctv}
          onClose={() => close(callUp)}
        />
      ))}
      {all.length > shown.length && (
        <a class="panel" href={addressOf(desk.feed.twin, "/operation")}>
          {t("cctv.more", { count: all.length - shown.length })}
        </a>
      )}
    </section>
  );
}
