import { send } from "../shared/api.ts";
import type { Line } from "../shared/line.ts";
import type { Trip } from "./trip.ts";

export interface Service {
  between: [string, string];
  both_ways: boolean;
  prefix: string;
  periods: { from_s: number; until_s: number; headway_s: number }[];
}

/** All-stops trips, timed by the server. Nothing is stored. */
export async function generateTrips(line: Line, service: Service): Promise<Trip[]> {
  const answer = await send("POST", `lines/${encodeURIComponent(line.id)}/services`, service);
  return (await answer.json()).trips;
}
