/** The parts of twin/line/model.py that the page reads. */

export interface Named {
  id: string;
  name: string;
  name_zh?: string;
}

export interface Segment {
  id: string;
  start: string;
  end: string;
  length_m: number;
  /** Its axle-counter section. */
  section: string;
  limit_kmh: number;
  traffic?: "forward" | "backward" | "both";
  /** East, north and height of the beam's underside. */
  points: [number, number, number][];
}

export interface Switch {
  id: string;
  toe: string;
  normal: string;
  reverse: string;
  length_m: number;
}

export interface Signal {
  id: string;
  segment: string;
  direction: "forward" | "backward";
}

export interface Station extends Named {
  km: number;
  dwell_s?: number;
}

export interface Place {
  id: string;
  segment: string;
  from_m: number;
  to_m: number;
}

export interface Platform extends Place {
  station: string;
  side: "left" | "right";
}

export interface Berth extends Place {
  kind: "stabling" | "turnback" | "siding" | "wash" | "transfer";
}

export interface Vehicle extends Named {
  cars: number;
  length_m: number;
  width_m: number;
  height_m: number;
  max_speed_kmh: number;
}

export type NetworkId = "A" | "B";

/** A mast. Its antenna is at `level_m`, on the beam's datum. */
export interface Site {
  id: string;
  east_m: number;
  north_m: number;
  level_m: number;
}

export interface Cell {
  id: string;
  site: string;
  backhaul: string;
}

export interface Line extends Named {
  stations: Station[];
  vehicles: Vehicle[];
  trains: { id: string; vehicle: string }[];
  platforms: Platform[];
  berths: Berth[];
  switches: Switch[];
  buffer_stops: { id: string }[];
  signals: Signal[];
  segments: Segment[];
  networks: { id: NetworkId; frequency_ghz: number; bandwidth_mhz: number }[];
  user_planes: { id: string; network: NetworkId }[];
  gateways: { id: string; user_plane: string }[];
  backhauls: { id: string; user_plane: string }[];
  sites: Site[];
  cells: Cell[];
}

export function byId<T extends { id: string }>(elements: readonly T[]): Map<string, T> {
  return new Map(elements.map((element) => [element.id, element]));
}

/** The vehicle of each train of the fleet. */
export function fleetOf(line: Line): Map<string, Vehicle> {
  const vehicles = byId(line.vehicles);
  return new Map(
    line.trains.flatMap((train) => {
      const vehicle = vehicles.get(train.vehicle);
      return vehicle ? [[train.id, vehicle] as const] : [];
    }),
  );
}
