/** The layers of the scene. A new one needs its file and a line here. */

import type { LayerBuilder } from "../layer.ts";
import { alarms } from "./alarms.ts";
import { assetMark } from "./asset.ts";
import { authority } from "./authority.ts";
import { braking } from "./braking.ts";
import { coupling } from "./coupling.ts";
import { coverage } from "./coverage.ts";
import { depot } from "./depot.ts";
import { fires } from "./fires.ts";
import { floods } from "./floods.ts";
import { guideway } from "./guideway.ts";
import { limits } from "./limits.ts";
import { links } from "./links.ts";
import { marker } from "./marker.ts";
import { masts } from "./masts.ts";
import { obstacles } from "./obstacles.ts";
import { park } from "./park.ts";
import { passengers } from "./passengers.ts";
import { platformDoors } from "./platform-doors.ts";
import { power } from "./power.ts";
import { roads } from "./roads.ts";
import { routeMap } from "./route-map.ts";
import { routes } from "./routes.ts";
import { shedDoors } from "./shed-doors.ts";
import { signals } from "./signals.ts";
import { sky } from "./sky.ts";
import { stations } from "./stations.ts";
import { switches } from "./switches.ts";
import { terrain } from "./terrain.ts";
import { town } from "./town.ts";
import { traffic } from "./traffic.ts";
import { trains } from "./trains.ts";
import { trees } from "./trees.ts";
import { wash } from "./wash.ts";
import { weather } from "./weather.ts";
import { zones } from "./zones.ts";

/** What is really there, and so what a camera on the line would see. */
export const THINGS: Record<string, LayerBuilder> = {
  sky,
  terrain,
  town,
  trees,
  roads,
  traffic,
  park,
  weather,
  guideway,
  switches,
  signals,
  stations,
  platformDoors,
  passengers,
  depot,
  wash,
  shedDoors,
  trains,
  obstacles,
  fires,
  floods,
  masts,
};

export const LAYERS: Record<string, LayerBuilder> = {
  ...THINGS,
  routeMap,
  power,
  limits,
  routes,
  authority,
  braking,
  coupling,
  zones,
  coverage,
  links,
  marker,
  assetMark,
  alarms,
};
