/** The parts of twin/line/model.py and sectors.py that the page reads. */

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

/** A station's platforms, both beams between stations, a depot's yard, or one shed track. */
export interface Sector {
  id: string;
  kind: "station" | "stretch" | "depot" | "shed" | "wash";
  /** Those that it is, or touches. */
  stations: string[];
  sections: string[];
}

/** A section of the traction power supply. */
export interface Supply {
  id: string;
  sectors: string[];
  sections: string[];
}

export interface Line extends Named {
  /** The API's address of the recording that it came with, unless the twin runs on it too. */
  recorded?: string;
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
  sectors: Sector[];
  supplies: Supply[];
  /** How many each platform has. */
  platform_doors: Record<string, number>;
  /** On each side. */
  doors_per_car: number;
}

export function isShed({ kind }: Sector): boolean {
  return kind === "shed" || kind === "wash";
}

export function sectorAt(line: Line, section: string | null | undefined): Sector | undefined {
  return line.sectors.find(({ sections }) => sections.includes(section ?? ""));
}

export function stationSector(line: Line, station: string): Sector | undefined {
  return line.sectors.find(({ kind, stations }) => kind === "station" && stations[0] === station);
}

/** Of a section, a sector or a supply section; none for another kind of subject. */
export function sectionsOf(line: Line, { kind, id }: { kind: string; id: string }): string[] {
  if (kind === "section") return [id];
  const regions = kind === "sector" ? line.sectors : kind === "supply" ? line.supplies : [];
  return regions.find((each) => each.id === id)?.sections ?? [];
}

/** Where the twin puts what happens in some sections. */
export function longestIn(line: Line, sections: readonly string[]): Segment | undefined {
  return line.segments
    .filter(({ section }) => sections.includes(section))
    .sort((a, b) => b.length_m - a.length_m)[0];
}

/** The segments at whose start or end a shed meets other track. */
export function doorwaysOf(line: Line, shed: Sector): { segment: Segment; atEnd: boolean }[] {
  const inside = ({ section }: Segment) => shed.sections.includes(section);
  const outer = new Set(line.segments.flatMap((s) => (inside(s) ? [] : [s.start, s.end])));
  return line.segments
    .filter(inside)
    .flatMap((segment) => [false, true].map((atEnd) => ({ segment, atEnd })))
    .filter(({ segment, atEnd }) => outer.has(atEnd ? segment.end : segment.start));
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

/** Where the API has the tables that are derived from a line. */
export function tablesPath(twin: string, line: Line): string {
  return line.recorded ?? `twins/${encodeURIComponent(twin)}`;
}
