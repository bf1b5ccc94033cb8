/** Names the asset that the register page has asked to be shown. */

import { signal } from "@preact/signals";
import { Group, Vector3 } from "three";
import type { Asset, Place } from "../../assets/api.ts";
import type { Moment } from "../../shared/playback.ts";
import { nameOf } from "../../shared/wording.ts";
import type { Layer } from "../layer.ts";
import { halvesOf } from "../world/consist.ts";
import type { World } from "../world/world.ts";

export const shownAsset = signal<Asset | null>(null);

/** What belongs to a platform or a station's rooms is at the height of the cars, not the beam. */
const BELOW_BEAM_M = 2.5;
const AT_THE_BEAM = ["switch", "signal", "axle_counter", "balise"];

export function fixedPoint({ track, masts }: World, { type, place }: Asset): Vector3 | undefined {
  if (place.site) return masts.get(place.site)?.antenna.clone();
  const point = track.beams.get(place.segment ?? "")?.pointAt(place.offset_m ?? 0);
  return AT_THE_BEAM.includes(type) ? point : point?.setY(point.y - BELOW_BEAM_M);
}

/** The middle of its car, or of its train. */
function pointOnTrain(moment: Moment, { train, car }: Place): Vector3 | undefined {
  const placed = moment.trains.get(train ?? "");
  const halves = placed && halvesOf(placed).filter((half) => !car || half.car === car);
  const middle = halves?.[halves.length >> 1];
  if (!middle) return undefined;
  const point = new Vector3().setFromMatrixPosition(middle.axes);
  return point.setY(point.y - BELOW_BEAM_M);
}

export function assetMark(world: World): Layer {
  return {
    object: new Group(),
    labels({ moment }) {
      const asset = shownAsset.peek();
      const position = asset && (pointOnTrain(moment, asset.place) ?? fixedPoint(world, asset));
      if (!position) return [];
      return [
        { key: "asset", text: nameOf(asset), position, look: "selected", dot: true, priority: 11 },
      ];
    },
  };
}
