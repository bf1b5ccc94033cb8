/** The energy routes of the API: twin/analysis/energy.py and backend/energy/api.py. */

import { get, send } from "../shared/api.ts";
import type { DraftingJob } from "../shared/jobs.ts";

export const USES = ["traction", "levitation", "auxiliaries"] as const;
export const FATES = ["reused_on_board", "given", "burnt"] as const;

export type Kind =
  (typeof USES)[number] | (typeof FATES)[number] | "drawn" | "regenerated" | "taken" | "battery";
export type Balance = Record<Kind, number>;

export interface Books {
  train_km: number;
  energy_kwh: Balance;
  kwh_per_train_km: number | null;
  regeneration_used: number | null;
}

export interface Metered extends Books {
  power_kw: Balance;
}

export interface TrainEnergy extends Metered {
  id: string;
  supply: string | null;
  driven_by: string | null;
}

export interface SupplyEnergy extends Metered {
  id: string;
  peak_kw: number;
  stations: string[];
  live: boolean;
  trains: number;
}

export interface Report extends Metered {
  day: number;
  t: number;
  passengers: number | null;
  kwh_per_passenger: number | null;
  trains: TrainEnergy[];
  supplies: SupplyEnergy[];
  hours: (Books & { from_s: number })[];
}

export interface Wishes {
  least_dwell_s: number | null;
  margin_percent: number;
  most_shift_s: number;
  align: boolean;
}

export interface Day extends Books {
  trips_completed: number;
  punctuality: number | null;
  mean_lateness_s: number;
  worst_lateness_s: number;
  emergency_brakes: number;
  safety_violations: number;
  mean_journey_s: number | null;
  left_behind: number;
}

export interface Saving {
  trips: number;
  trips_changed: number;
  before: Day;
  after: Day;
  flat_out: Day | null;
  saved: number;
  saved_against_flat_out: number | null;
}

export interface Optimisation extends DraftingJob {
  wishes: Wishes;
  saving: Saving | null;
}

export interface NewOptimisation {
  timetable?: number;
  revision?: number;
  demand?: number;
  wishes: Wishes;
  flat_out: boolean;
}

export function energyApi(lineId: string) {
  const line = `lines/${encodeURIComponent(lineId)}`;
  return {
    demands: () => get<{ id: number; name: string }[]>(`${line}/demands`),
    list: () => get<Optimisation[]>(`${line}/energy-optimisations`),
    async start(wish: NewOptimisation): Promise<Optimisation> {
      return (await send("POST", `${line}/energy-optimisations`, wish)).json();
    },
    cancel: (id: number) => send("POST", `energy-optimisations/${id}/cancel`),
  };
}
