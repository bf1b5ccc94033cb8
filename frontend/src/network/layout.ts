/**
 * Lays out the topology of any line. The track runs through the middle by kilometre, with a row
 * for each branch. Network A is above it and B below, and both end at the STC on the left.
 */

import type { Line, NetworkId, Station } from "../shared/line.ts";
import { NETWORKS, networkOf } from "../shared/radio.ts";
import type { ElementKind } from "./api.ts";
import { type Chainage, nearestOn } from "./ways.ts";

/** In pixels, about its middle. */
export interface Node {
  id: string;
  kind: ElementKind;
  network: NetworkId;
  x: number;
  y: number;
  width: number;
}

/** It carries nothing unless all of `needs` work. */
export interface Wire {
  path: string;
  network: NetworkId;
  needs: string[];
}

export interface Layout {
  width: number;
  height: number;
  nodes: Node[];
  wires: Wire[];
  stc: { x: number; y: number };
  rails: string[];
  stations: { station: Station; x: number; y: number }[];
  x(km: number): number;
  /** Of the track of a branch. */
  y(branch: number): number;
}

export const NODE_HEIGHT = 28;
const CORE_WIDTH = 92;
const MARGIN = 14;
const GAP = 4;
const BRANCH_HEIGHT = 76;
/** From the top for A, and from the bottom for B. */
const ROWS = { network: 22, bus: 24, backhaul: 62, user_plane: 62, cell: 116, gateway: 116 };
const SIDE_HEIGHT = 146;

/** Moves things apart until none overlap, as little as it can, and keeps them in order. */
export function spaced<T extends { x: number; width: number }>(
  items: readonly T[],
  left: number,
  right: number,
): T[] {
  const runs: { members: T[]; width: number; start: number }[] = [];
  const settle = (members: T[]) => {
    let [width, pull] = [0, 0];
    for (const member of members) {
      pull += member.x - width - member.width / 2;
      width += member.width + GAP;
    }
    const start = Math.max(left, Math.min(pull / members.length, right - width + GAP));
    return { members, width, start };
  };
  for (const item of items.toSorted((a, b) => a.x - b.x)) {
    let run = settle([item]);
    for (let last = runs.at(-1); last && last.start + last.width > run.start; last = runs.at(-1)) {
      run = settle([...last.members, ...run.members]);
      runs.pop();
    }
    runs.push(run);
  }
  return runs.flatMap(({ members, start }) => {
    let edge = start;
    return members.map((member) => {
      const x = edge + member.width / 2;
      edge += member.width + GAP;
      return { ...member, x };
    });
  });
}

/** A guess that errs on the wide side, for the topology's 11 px type. */
export function textWidth(text: string): number {
  return [...text].reduce((sum, letter) => sum + (letter > "\u2e7f" ? 11.5 : 6.4), 0);
}

export function curve(from: { x: number; y: number }, to: { x: number; y: number }): string {
  const middle = (from.y + to.y) / 2;
  return `M${from.x} ${from.y}C${from.x} ${middle} ${to.x} ${middle} ${to.x} ${to.y}`;
}

/** It is wider than `room` when the cells would not fit. */
export function layOut(line: Line, chainage: Chainage, room: number): Layout {
  const sides = NETWORKS.map((network) => {
    const planes = line.user_planes.filter((plane) => plane.network === network);
    const under = ({ user_plane }: { user_plane: string }) =>
      planes.some((p) => p.id === user_plane);
    const cells = line.cells.filter((cell) => networkOf(line, cell) === network);
    const [gateways, backhauls] = [line.gateways.filter(under), line.backhauls.filter(under)];
    return { network, planes, gateways, backhauls, cells };
  });
  const cellWidth = (id: string) => Math.max(26, textWidth(id) + 7);
  const backhaulWidth = (id: string) => Math.max(64, textWidth(id) + 26);
  const needed = (row: { id: string }[], widthOf: (id: string) => number) =>
    row.reduce((sum, { id }) => sum + widthOf(id) + GAP, 0);
  const columns = Math.max(1, ...sides.flatMap((s) => [s.planes.length, s.gateways.length]));
  const coreRight = MARGIN + columns * (CORE_WIDTH + GAP) - GAP;
  const left = coreRight + 30;
  const rows = sides.flatMap((s) => [
    needed(s.cells, cellWidth),
    needed(s.backhauls, backhaulWidth),
  ]);
  const width = Math.max(room, left + Math.max(480, ...rows) + MARGIN);
  const right = width - MARGIN;
  const height = 2 * SIDE_HEIGHT + Math.max(1, chainage.ways.length) * BRANCH_HEIGHT;
  const { from_km, to_km } = chainage;
  const x = (km: number) =>
    left + 16 + ((km - from_km) / (to_km - from_km || 1)) * (right - left - 32);
  const y = (branch: number) => SIDE_HEIGHT + branch * BRANCH_HEIGHT + 30;
  const stc = { x: (MARGIN + coreRight) / 2, y: height / 2 };
  const sites = new Map(
    line.sites.map(({ id, east_m, north_m }) => {
      const { segment, offset_m } = nearestOn(line.segments, east_m, north_m);
      return [id, x(chainage.km(segment, offset_m))];
    }),
  );

  const nodes = new Map<string, Node>();
  const wires: Wire[] = [];
  for (const { network, planes, gateways, backhauls, cells } of sides) {
    const level = (row: keyof typeof ROWS) => (network === "A" ? ROWS[row] : height - ROWS[row]);
    const place = (kind: Exclude<ElementKind, "site">, row: Pick<Node, "id" | "x" | "width">[]) => {
      const core = kind !== "cell" && kind !== "backhaul";
      for (const item of core ? spaced(row, MARGIN, coreRight) : spaced(row, left, right)) {
        nodes.set(item.id, { ...item, kind, network, y: level(kind) });
      }
    };
    const at = (id: string) => nodes.get(id) as Node;
    const inCore = ({ id }: { id: string }) => ({ id, x: stc.x, width: CORE_WIDTH });
    place("network", [inCore({ id: network })]);
    place("user_plane", planes.map(inCore));
    place("gateway", gateways.map(inCore));
    place(
      "cell",
      cells.map(({ id, site }) => ({ id, x: sites.get(site) ?? left, width: cellWidth(id) })),
    );
    place(
      "backhaul",
      backhauls.map(({ id }) => {
        const xs = cells.filter((cell) => cell.backhaul === id).map((cell) => at(cell.id).x);
        const middle = xs.reduce((sum, each) => sum + each, 0) / xs.length || left;
        return { id, x: middle, width: backhaulWidth(id) };
      }),
    );
    const inward = network === "A" ? 1 : -1;
    const edge = (node: { x: number; y: number }, side: number) => ({
      x: node.x,
      y: node.y + (side * inward * NODE_HEIGHT) / 2,
    });
    const join = (outer: string, inner: string) =>
      wires.push({
        network,
        needs: [outer, inner],
        path: curve(edge(at(outer), 1), edge(at(inner), -1)),
      });
    for (const cell of cells) join(cell.backhaul, cell.id);
    for (const { id, user_plane } of gateways) {
      join(user_plane, id);
      wires.push({ network, needs: [id], path: curve(edge(at(id), 1), edge(stc, -1)) });
    }
    for (const { id, user_plane } of backhauls) {
      const [from, to] = [at(user_plane), at(id)];
      const lane = 4 * planes.findIndex((plane) => plane.id === user_plane);
      const path = `M${from.x} ${from.y + lane}H${coreRight + 14 + lane}V${level("bus") + lane}H${to.x}V${to.y}`;
      wires.push({ network, needs: [id, user_plane], path });
    }
  }

  const stations: Layout["stations"] = [];
  const rails = chainage.ways.map((way, branch) => {
    const own = way.stations.filter((station) => !stations.some((s) => s.station === station));
    const junction = stations.find((s) => s.station === way.stations.at(-own.length - 1));
    stations.push(...own.map((station) => ({ station, x: x(station.km), y: y(branch) })));
    const end = x(own.at(-1)?.km ?? to_km);
    if (!junction) return `M${x(own[0]?.km ?? from_km)} ${y(branch)}H${end}`;
    const fork =
      junction.x + Math.sign(end - junction.x) * Math.min(40, Math.abs(end - junction.x));
    const bend = (junction.x + fork) / 2;
    return `M${junction.x} ${junction.y}C${fork} ${junction.y} ${bend} ${y(branch)} ${fork + (fork - bend)} ${y(branch)}H${end}`;
  });
  return { width, height, nodes: [...nodes.values()], wires, stc, rails, stations, x, y };
}
