/** What a frame says of the platforms, installations and linked systems: twin/view_linked.py. */

export interface NextTrain {
  trip: string;
  /** A station. */
  destination: string;
  /** As it runs now; in the past while it stands there. */
  arrives_t: number;
  /** None while its duty has not begun. */
  train?: string | null;
  /** False if it runs through. */
  stops?: boolean;
  /** Its trip ends here. */
  ends?: boolean;
}

export interface PlatformView {
  id: string;
  next: NextTrain[];
  doors: string;
  /** Closed and locked, as the interlocking has it. */
  proved: boolean;
  gap_obstructed: boolean;
  bypassed: string[];
  isolated_doors: number[];
  /** Those that stay shut while the others are open. */
  shut_doors: number[];
  /** Why it is held. */
  hold: string | null;
  /** By order, every train is emptied here. */
  clears: boolean;
  notice: string | null;
  /** A user's text. */
  message: string | null;
  /** Passengers, where a demand is given. */
  waiting: number | null;
}

export interface SectorView {
  id: string;
  fire: boolean;
  flood: boolean;
  staff_switch: boolean;
  staff_bypassed: boolean;
  weather_zone: boolean;
  /** What has been set going. */
  plant: string[];
  notice: string | null;
}

export interface ShedView {
  id: string;
  door: string;
  bypassed: boolean;
  /** It is full, and no train is due out. */
  may_close: boolean;
  /** A train. */
  washing: string | null;
  wash_failed: boolean;
}

/** Of a train's car or, without one, its front; or of a spot on the track. */
export interface CallUp {
  id: number;
  /** An alarm's code, `power_up` or `user`. */
  cause: string;
  train?: string | null;
  car?: number | null;
  section?: string | null;
  track?: string | null;
  offset_m?: number | null;
}

export interface IntercomCall {
  id: number;
  train: string;
  car: number;
  t: number;
  answered: boolean;
  said: { t: number; by: "passenger" | "centre"; text: string }[];
}

export interface ObstacleView {
  fault: number;
  what: "object" | "person";
  track: string;
  offset_m: number;
}

/** The server leaves out what is as usual. The functions below fill it in. */
type Sparse<T> = Partial<T> & { id: string };

export interface Linked {
  platforms: Sparse<PlatformView>[];
  /** Those in which anything is not as usual. */
  sectors: Sparse<SectorView>[];
  /** Those whose door is not simply closed. */
  sheds: Sparse<ShedView>[];
  dead_supplies: string[];
  /** The newest last. */
  cameras: CallUp[];
  /** In the order in which they came. */
  calls: IntercomCall[];
  /** The truth: the control may not know of them yet. */
  obstacles: ObstacleView[];
  weather: { sky: string; wind_mps: number; special: boolean };
  settings: {
    automatic_power: boolean;
    automatic_clearing: boolean;
    inspection: boolean;
    inspector: string | null;
  };
}

const PLATFORM: Omit<PlatformView, "id"> = {
  next: [],
  doors: "closed",
  proved: true,
  gap_obstructed: false,
  bypassed: [],
  isolated_doors: [],
  shut_doors: [],
  hold: null,
  clears: false,
  notice: null,
  message: null,
  waiting: null,
};
const SECTOR: Omit<SectorView, "id"> = {
  fire: false,
  flood: false,
  staff_switch: false,
  staff_bypassed: false,
  weather_zone: false,
  plant: [],
  notice: null,
};
const SHED: Omit<ShedView, "id"> = {
  door: "closed",
  bypassed: false,
  may_close: false,
  washing: null,
  wash_failed: false,
};

export function platformOf({ platforms }: Linked, id: string): PlatformView {
  return { ...PLATFORM, id, ...platforms.find((each) => each.id === id) };
}

export function sectorOf({ sectors }: Linked, id: string): SectorView {
  return { ...SECTOR, id, ...sectors.find((each) => each.id === id) };
}

export function shedOf({ sheds }: Linked, id: string): ShedView {
  return { ...SHED, id, ...sheds.find((each) => each.id === id) };
}
