/** Turns a viewpoint into a shot, and finds a subject for a camera that has none that suits it. */

import { Spherical, Vector3 } from "three";
import type { Platform } from "../shared/line.ts";
import type { Moment, PlacedTrain } from "../shared/playback.ts";
import { inScene, parseSubject, type Subject } from "../shared/selection.ts";
import { busiest, cabShot, platformShot } from "./seats.ts";
import {
  anchorOf,
  chaseShot,
  framingOf,
  mastShot,
  overviewShot,
  pairShot,
  type Shot,
  spotShot,
  starOf,
  stationShot,
  trainShot,
  type Window,
} from "./shots.ts";
import type { Sightlines } from "./sightlines.ts";
import type { Viewpoint } from "./view.ts";
import { spotOf } from "./world/spots.ts";
import type { World } from "./world/world.ts";

export interface Setting {
  world: World;
  window: Window;
  moment: Moment;
  sightlines: Sightlines;
}

/** The turns that a still shot tries, to look past piers and buildings. */
const SIDESTEPS = [0, 0.15, -0.15, 0.3, -0.3, 0.5, -0.5, Math.PI];

function unobstructed({ sightlines }: Setting, shot: Shot): Shot {
  const { radius, phi, theta } = shot.orbit;
  const turn = SIDESTEPS.find((turn) => {
    const eye = new Vector3().setFromSphericalCoords(radius, phi, theta + turn).add(shot.target);
    return !sightlines.hidden(eye, shot.target, true);
  });
  shot.orbit.theta += turn ?? 0;
  return shot;
}

function placeShot(setting: Setting, given: Subject): Shot | null {
  const { world, window } = setting;
  const subject = inScene(world.line, given) ?? given;
  const spot = spotOf(world, subject);
  const shot =
    subject.kind === "station"
      ? stationShot(world, window, subject.id)
      : subject.kind === "site"
        ? mastShot(world, window, subject.id)
        : spot && spotShot(spot, subject.kind);
  return shot && unobstructed(setting, shot);
}

/** The awake train nearest to a place, or else the one that makes the best picture. */
function trainFor(setting: Setting, subject: Subject | null): PlacedTrain | undefined {
  const { world, moment } = setting;
  const place = subject && placeShot(setting, subject)?.target;
  if (!place) return starOf(world, moment);
  const away_m = (train: PlacedTrain) => anchorOf(train).point.distanceTo(place);
  return [...moment.trains.values()]
    .filter(({ view }) => view.activity !== "asleep")
    .sort((a, b) => away_m(a) - away_m(b))[0];
}

function platformFor({ world, moment }: Setting, subject: Subject | null): Platform | undefined {
  const train = subject?.kind === "train" ? moment.trains.get(subject.id)?.view : undefined;
  const all = world.line.platforms;
  const own = all.find(
    ({ id }) => id === (subject?.kind === "platform" ? subject.id : train?.platform),
  );
  const station = subject?.kind === "station" ? subject.id : train?.next_stop;
  const there = all.filter((platform) => platform.station === station);
  const expecting = there.find(({ id }) =>
    moment.frame.platforms.some((each) => each.id === id && each.next?.[0]?.train === train?.id),
  );
  return own ?? (train && expecting) ?? busiest(there.length ? there : all, moment);
}

/** The shot, and the viewpoint that it really shows: the overview, if nothing else can be. */
export function direct(setting: Setting, wanted: Viewpoint): [Shot, Viewpoint] {
  const { world, window, moment, sightlines } = setting;
  const { camera, pose } = wanted;
  const subject = parseSubject(wanted.subject);
  const named = subject?.kind === "train" ? moment.trains.get(subject.id) : undefined;
  if (camera === "platform") {
    const platform = platformFor(setting, subject);
    const shown = { ...wanted, subject: `platform:${platform?.id}` };
    if (platform) return [platformShot(world, window, platform), shown];
  } else if (camera === "orbit" && !subject && pose?.target) {
    return [{ target: new Vector3(...pose.target), orbit: new Spherical(), free: true }, wanted];
  } else if (camera === "orbit" && subject && !named) {
    const shot = placeShot(setting, subject);
    if (shot) return [shot, wanted];
  } else if (camera !== "overview") {
    const train = named ?? trainFor(setting, subject);
    if (train) {
      const shown = { ...wanted, subject: `train:${train.view.id}` };
      const framing = framingOf(world, moment, train);
      const site = { world, window, sightlines };
      if (camera === "cab") return [cabShot(window, train), shown];
      if (camera === "chase") return [chaseShot(site, train), shown];
      return [framing ? pairShot(site, train, framing) : trainShot(site, train), shown];
    }
  }
  return [overviewShot(world, window), { camera: "overview", subject: null, pose: null }];
}
