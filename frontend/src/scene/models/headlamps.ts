/** The light that the trains nearest to the camera throw on piers, beams, platforms and ground. */

import { MathUtils, Vector3 } from "three";
import { isJoined } from "../../shared/coupling.ts";
import type { PlacedTrain } from "../../shared/playback.ts";
import { pointOn } from "../../shared/track.ts";
import type { Sight } from "../layer.ts";
import { AIR, HEADLAMPS } from "./air.ts";

const REACH_M = 700;
/** A lamp dims over this distance before it gives way to a nearer one. */
const FADE_M = 60;
const DIP = 0.1;
const behind = new Vector3();

function isShining({ view: { activity, coupling } }: PlacedTrain): boolean {
  return activity !== "asleep" && !(isJoined(coupling) && coupling?.role === "follower");
}

export function aimHeadlamps({ camera, moment }: Sight): void {
  const near: { train: PlacedTrain; away_m: number }[] = [];
  for (const train of AIR.uLamps.value > 0 ? moment.trains.values() : []) {
    const away_m = pointOn(train.path, train.middle_m, behind).distanceTo(camera.position);
    if (away_m < REACH_M && isShining(train)) near.push({ train, away_m });
  }
  near.sort((a, b) => a.away_m - b.away_m);
  const limit_m = near[HEADLAMPS]?.away_m ?? REACH_M;
  AIR.uHeadlamps.value.forEach((lamp, i) => {
    lamp.w = 0;
    if (!near[i]) return;
    const { train, away_m } = near[i];
    const front_m = train.middle_m + train.vehicle.length_m / 2;
    const aim = pointOn(train.path, front_m, AIR.uAims.value[i]);
    const strength = AIR.uLamps.value * MathUtils.smoothstep(limit_m - away_m, 0, FADE_M);
    lamp.set(aim.x, aim.y - 0.8 * train.vehicle.height_m, aim.z, strength);
    aim.sub(pointOn(train.path, front_m - 10, behind)).normalize();
    aim.setY(aim.y - DIP).normalize();
  });
}
