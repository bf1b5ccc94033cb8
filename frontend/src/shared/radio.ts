/** The radio network as every view needs it: its parts, and its signal along the beams. */

import type { Frame } from "./frame.ts";
import type { Cell, Line, NetworkId } from "./line.ts";

export const NETWORKS = ["A", "B"] as const;
export const NETWORK_INK: Record<NetworkId, string> = { A: "#4fd1c5", B: "#b69cff" };

/** One network, or whichever is better at each point. */
export type Carrier = NetworkId | "best";
export type ElementState = "working" | "failed" | "cut_off";

/** twin/kernel/messages.py and modem.py */
export const THIN = { rsrp_dbm: -105, sinr_db: -4 };
export const UNUSABLE = { rsrp_dbm: -120, sinr_db: -10 };

/** twin/network/coverage.py */
export interface SegmentSignal {
  segment: string;
  offsets_m: number[];
  km: number[];
  networks: Record<
    NetworkId,
    { cells: (string | null)[]; rsrp_dbm: (number | null)[]; sinr_db: (number | null)[] }
  >;
}

/** From the best to the worst. A point has the first grade whose two floors it reaches. */
export const GRADES = [
  { name: "strong", ink: "#22d3ee", rsrp_dbm: -80, sinr_db: THIN.sinr_db },
  { name: "good", ink: "#a3e635", rsrp_dbm: -92, sinr_db: THIN.sinr_db },
  { name: "fair", ink: "#fde047", ...THIN },
  { name: "thin", ink: "#fb8324", ...UNUSABLE },
  { name: "none", ink: "#e11d48", rsrp_dbm: -Infinity, sinr_db: -Infinity },
] as const;

/** An index into GRADES. */
export function gradeAt(signal: SegmentSignal, carrier: Carrier, point: number): number {
  if (carrier === "best") return Math.min(...NETWORKS.map((id) => gradeAt(signal, id, point)));
  const rsrp_dbm = signal.networks[carrier].rsrp_dbm[point] ?? -Infinity;
  const sinr_db = signal.networks[carrier].sinr_db[point] ?? -Infinity;
  return GRADES.findIndex((grade) => rsrp_dbm >= grade.rsrp_dbm && sinr_db >= grade.sinr_db);
}

export function networkOf(line: Line, cell: Cell): NetworkId | undefined {
  const backhaul = line.backhauls.find(({ id }) => id === cell.backhaul);
  return line.user_planes.find(({ id }) => id === backhaul?.user_plane)?.network;
}

export function cellState({ radio_failed, cells_down }: Frame, cell: Cell): ElementState {
  if (radio_failed.includes(cell.id) || radio_failed.includes(cell.site)) return "failed";
  return cells_down.includes(cell.id) ? "cut_off" : "working";
}
