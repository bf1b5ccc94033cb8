/** `?asset=ID` opens the live view at an asset of the register, and marks it. */

import { effect, untracked } from "@preact/signals";
import { type Asset, getDossier } from "../assets/api.ts";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { fixedPoint, shownAsset } from "../scene/layers/asset.ts";
import type { View } from "../scene/view.ts";
import type { World } from "../scene/world/world.ts";
import { ApiError } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import type { Frame } from "../shared/frame.ts";
import { fleetOf } from "../shared/line.ts";
import { byDefault, parseSubject, type Subject } from "../shared/selection.ts";

const RANGE_M = 30;
const TILT = 1.45;
/** From the line of the beam. */
const ASIDE = 0.9;

/** The asset or its carrier, if the scene has a shot of that. */
function ownSubject({ id, place: { train, site } }: Asset): Subject | null {
  if (train) return { kind: "train", id: train };
  return site ? { kind: "site", id: site } : parseSubject(id);
}

function surroundings({ place: { station, sector } }: Asset): Subject | null {
  if (station) return { kind: "station", id: station };
  return sector ? { kind: "sector", id: sector } : null;
}

function inRearHalf({ line }: World, frame: Frame, { place: { train, car } }: Asset): boolean {
  const cars = fleetOf(line).get(train ?? "")?.cars;
  const view = frame.trains.find(({ id }) => id === train);
  return Boolean(car && cars && view && car > cars / 2 === (view.cab === 1));
}

/** Where the shot of its subject would not show it. */
function betterView(world: World, frame: Frame, asset: Asset): Partial<View> {
  if (ownSubject(asset)) return inRearHalf(world, frame, asset) ? { camera: "chase" } : {};
  const { segment = "", offset_m = 0 } = asset.place;
  const along = world.track.beam(segment).tangentAt(offset_m);
  const bearing = Math.atan2(-along.x, -along.z) + ASIDE;
  const target = fixedPoint(world, asset)?.toArray();
  return {
    camera: "orbit",
    subject: null,
    pose: { range_m: RANGE_M, tilt: TILT, bearing, target },
  };
}

function flyTo(control: SceneControl, desk: Desk, asset: Asset): void {
  desk.selection.value = byDefault(ownSubject(asset) ?? surroundings(asset));
  let flown = false;
  effect(() => {
    if (flown) return;
    const [world, frame] = [control.stage.value?.world, desk.feed.frame.value];
    if (!world || !frame) return;
    flown = true;
    untracked(() => control.set(betterView(world, frame, asset)));
  });
}

/** The camera stays where it is if the address says more. */
export async function showAsset(control: SceneControl, desk: Desk): Promise<void> {
  const query = new URLSearchParams(location.search);
  const id = query.get("asset");
  if (!id) return;
  const found = await getDossier(desk.feed.twin, id, 0).catch((error) => {
    if (!(error instanceof ApiError && error.status === 404)) return desk.report(error);
    desk.notice.value = () => t("assets.unknown", { asset: id });
  });
  if (!found) return;
  shownAsset.value = found.asset;
  const placed = ["select", "subject", "pose", "camera"].some((name) => query.has(name));
  if (!placed) flyTo(control, desk, found.asset);
}
