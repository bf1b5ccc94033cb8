import { useSignal } from "@preact/signals";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { t, term } from "../i18n/index.ts";
import type { Feed } from "../shared/feed.ts";
import { byId, type Line } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { nameOf } from "../shared/wording.ts";
import type { NetworkHealth } from "./api.ts";
import { curve, type Layout, layOut, NODE_HEIGHT, spaced, textWidth } from "./layout.ts";
import type { Chainage } from "./ways.ts";
import { CONDITIONS, conditionsOf, conditionText, SIGNS } from "./words.ts";
import "./topology.css";

const LANE = 15;
const NAME_BELOW = 40;

interface Props {
  feed: Feed;
  line: Line;
  health: NetworkHealth;
  chainage: Chainage;
  onOpen(id: string): void;
}

/** The only part that is drawn again with each frame. Trains going up the kilometres are on top. */
function Trains({ feed, chainage, layout, health, onOpen }: Props & { layout: Layout }) {
  const frame = feed.frame.value;
  const nodes = byId(layout.nodes);
  const radios = byId(health.trains);
  const lanes = new Map<number, { id: string; x: number; width: number; up: boolean }[]>();
  const awake = byId(frame?.trains.filter(({ activity }) => activity !== "asleep") ?? []);
  for (const { id, track, offset_m, direction } of awake.values()) {
    const km = chainage.km(track, offset_m);
    const up = chainage.km(track, offset_m + direction) >= km;
    const y = layout.y(chainage.branchOf(track)) + (up ? -LANE : LANE);
    lanes.set(y, [...(lanes.get(y) ?? []), { id, x: layout.x(km), width: textWidth(id) + 14, up }]);
  }
  const trains = [...lanes].flatMap(([y, lane]) =>
    spaced(lane, layout.x(chainage.from_km) - 16, layout.width - 4).map((train) => {
      const radio = radios.get(train.id);
      const cells = NETWORKS.flatMap((_, i) => {
        const cell = nodes.get(awake.get(train.id)?.cells[i] ?? "");
        return cell && !radio?.links[i]?.silent && !frame?.cells_down.includes(cell.id) ? cell : [];
      });
      return { ...train, y, cells, links: radio?.in_session ? cells.length : NETWORKS.length };
    }),
  );
  return (
    <>
      <svg class="air" width={layout.width} height={layout.height} aria-hidden="true">
        {trains.flatMap((train) =>
          train.cells.map(({ x, y, network }) => (
            <path
              key={train.id + network}
              class={`of-${network}`}
              d={curve(train, { x, y: y + (Math.sign(train.y - y) * NODE_HEIGHT) / 2 })}
            />
          )),
        )}
      </svg>
      {trains.map(({ id, x, y, width, up, cells, links }) => (
        <button
          key={id}
          type="button"
          class={`unit links-${links} ${up ? "up" : "down"}`}
          style={{ left: `${x}px`, top: `${y}px`, width: `${width}px` }}
          title={`${t("train.title", { id })}: ${cells.map((cell) => cell.id).join(" · ") || t("net.no_link")}`}
          onClick={() => onOpen(id)}
        >
          {["✕", "!"][links]}
          {id}
        </button>
      ))}
    </>
  );
}

function Track({ layout }: { layout: Layout }) {
  const rows = [...new Set(layout.stations.map(({ y }) => y))];
  const names = rows.flatMap((row) =>
    spaced(
      layout.stations
        .filter(({ y }) => y === row)
        .map((at) => ({ ...at, width: textWidth(nameOf(at.station)) * 0.9 })),
      layout.stc.x * 2,
      layout.width - 4,
    ),
  );
  return (
    <svg class="track" width={layout.width} height={layout.height} aria-hidden="true">
      {layout.rails.map((path) => (
        <path key={path} d={path} />
      ))}
      {layout.stations.map(({ station, x, y }) => (
        <circle key={station.id} cx={x} cy={y} r={4} />
      ))}
      {names.map(({ station, x, y }) => (
        <text key={station.id} x={x} y={y + NAME_BELOW}>
          {nameOf(station)}
        </text>
      ))}
    </svg>
  );
}

export function Topology(props: Props) {
  const { line, health, chainage, onOpen } = props;
  const host = useRef<HTMLDivElement>(null);
  const room = useSignal(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => {
        room.value = (host.current?.clientWidth ?? 1) - 1;
      }),
    );
    observer.observe(host.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  const layout = useMemo(() => layOut(line, chainage, room.value), [chainage, room.value]);
  const conditions = conditionsOf(line, health);
  const carries = (id: string) => !["failed", "cut_off"].includes(conditions.get(id) ?? "");
  const { width, height, stc } = layout;
  return (
    <section class="panel topology" aria-label={t("net.topology")}>
      <header>
        <h2>{t("net.topology")}</h2>
        <ul class="muted">
          {CONDITIONS.map((condition) => (
            <li key={condition}>
              <i class={`node ${condition}`}>{SIGNS[condition]}</i>
              {conditionText(condition)}
            </li>
          ))}
          <li>
            <i class="unit up links-1">!</i>
            {t("net.one_link")}
          </li>
          <li>
            <i class="unit up links-0">✕</i>
            {t("net.no_link")}
          </li>
        </ul>
      </header>
      <div class="scroll" ref={host}>
        <div class="sheet" style={{ width: `${width}px`, height: `${height}px` }}>
          <svg class="wires" width={width} height={height} aria-hidden="true">
            {layout.wires.map(({ path, network, needs }) => (
              <path key={path} d={path} class={needs.every(carries) ? `of-${network}` : "dead"} />
            ))}
          </svg>
          <Track layout={layout} />
          <Trains {...props} layout={layout} />
          <p class="stc" style={{ left: `${stc.x}px`, top: `${stc.y}px` }}>
            <strong>STC</strong>
            {t("net.stc")}
          </p>
          {layout.nodes.map(({ id, kind, network, x, y, width }) => {
            const condition = conditions.get(id) ?? "working";
            const name = `${term("element", kind)} ${id}: ${conditionText(condition)}`;
            const ghz = line.networks.find((each) => each.id === id)?.frequency_ghz;
            return (
              <button
                key={id}
                type="button"
                class={`node ${kind} of-${network} ${condition}`}
                style={{ left: `${x}px`, top: `${y}px`, width: `${width}px` }}
                title={name}
                aria-label={name}
                onClick={() => onOpen(id)}
              >
                {SIGNS[condition] && <i>{SIGNS[condition]}</i>}
                {kind === "network" ? t("net.network", { id }) : id}
                {kind !== "cell" && (
                  <small>
                    {condition !== "working"
                      ? conditionText(condition)
                      : kind === "network"
                        ? `${ghz} GHz`
                        : term("element", kind)}
                  </small>
                )}
              </button>
            );
          })}
        </div>
      </div>
    </section>
  );
}
