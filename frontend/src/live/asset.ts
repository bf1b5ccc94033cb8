/** `?asset=ID` opens the live view at an asset of the register, and marks it. */

import { effect } from "@preact/signals";
import { type Asset, getDossier } from "../assets/api.ts";
import { t } from "../i18n/index.ts";
import type { SceneControl } from "../scene/control.ts";
import { fixedPoint, pinned } from "../scene/layers/pin.ts";
import type { World } from "../scene/world/world.ts";
import { ApiError } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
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

function flyTo(control: SceneControl, world: World, asset: Asset): void {
  const { segment = "", offset_m = 0 } = asset.place;
  const along = world.track.beam(segment).tangentAt(offset_m);
  const bearing = Math.atan2(-along.x, -along.z) + ASIDE;
  const target = fixedPoint(world, asset)?.toArray();
  control.set({ camera: "orbit", subject: null, pose: { range_m: RANGE_M, tilt: TILT, bearing, target } });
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
  const { asset } = found;
  pinned.value = asset;
  if (["select", "subject", "pose", "camera"].some((name) => query.has(name))) return;
  const subject = ownSubject(asset);
  if (subject) {
    desk.selection.value = byDefault(subject);
    return;
  }
  const { station, sector } = asset.place;
  if (station) control.mark(byDefault({ kind: "station", id: station }));
  else if (sector) control.mark(byDefault({ kind: "sector", id: sector }));
  let flown = false;
  effect(() => {
    const world = control.stage.value?.world;
    if (!world || flown) return;
    flown = true;
    flyTo(control, world, asset);
  });
}
