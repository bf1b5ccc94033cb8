/** Takes a page into the past, and back. */

import { t } from "../i18n/index.ts";
import { ApiError, get, request } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { type Place, writePlace } from "./address.ts";
import { Player } from "./player.ts";
import { extentOf, listRecordings, type Recording } from "./recordings.ts";

/** Browsers refuse an address that changes many times a second. */
const ADDRESS_MS = 400;
/** A recording that still grows opens this long before its end. */
const LEAD_S = 30;

let stopFollowing = () => {};
let turn = 0;

async function find(twin: string, place?: Place): Promise<Recording | undefined> {
  if (place && /^\d{1,15}$/.test(place.replay)) return get(`recordings/${place.replay}`);
  const all = await listRecordings(twin);
  return all.find(({ run, day }) => !place || `${run}.${day}` === place.replay);
}

async function load({ feed }: Desk, place?: Place): Promise<Player | null> {
  const recording = await find(feed.twin, place);
  if (!recording) return null;
  const path = `recordings/${recording.id}`;
  const read = async (part: string) => (await request(`${path}/${part}`)).text();
  const line = feed.lineOf(...(await Promise.all([read("line"), read("sectors")])), path);
  const player = new Player(recording, line);
  const [from_t, until_t] = extentOf(recording.spans);
  const at = Number.parseFloat(place?.at ?? "");
  const otherwise = recording.current ? Math.max(from_t, until_t - LEAD_S) : from_t;
  await player.seek({
    t: Number.isFinite(at) ? at : otherwise,
    alarm: Number(place?.alarm) || undefined,
  });
  if (!player.frame.peek()) throw new Error("The recording's frames did not come");
  return player;
}

function followInAddress(player: Player): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let writtenMs = -ADDRESS_MS;
  const write = () => {
    writtenMs = performance.now();
    writePlace({ replay: `${player.recording.peek().id}`, at: `${player.frame.peek()?.t}` });
  };
  const stop = player.frame.subscribe(() => {
    clearTimeout(timer);
    const waitMs = writtenMs + ADDRESS_MS - performance.now();
    if (waitMs > 0) timer = setTimeout(write, waitMs);
    else write();
  });
  return () => {
    stop();
    clearTimeout(timer);
  };
}

/** By default, the newest recording. If it cannot be opened, the page stays as it is and says so. */
export async function openReplay(desk: Desk, place?: Place): Promise<void> {
  const mine = ++turn;
  let reason: "replay.missing" | "replay.none" | "replay.failed" = "replay.missing";
  const player = await load(desk, place).catch((error) => {
    if (!(error instanceof ApiError && error.status === 404)) reason = "replay.failed";
  });
  if (mine !== turn) return;
  if (!player) {
    if (player === null && !place) reason = "replay.none";
    desk.notice.value = () => t(reason);
    if (!desk.feed.replay.peek()) writePlace(null);
    return;
  }
  change(desk, player);
  player.start();
  stopFollowing = followInAddress(player);
}

export function returnToLive(desk: Desk): void {
  turn++;
  change(desk, null);
  writePlace(null);
}

function change(desk: Desk, player: Player | null): void {
  stopFollowing();
  desk.question.peek()?.answer("cancelled");
  desk.notice.value = null;
  desk.feed.replay.peek()?.stop();
  desk.feed.replay.value = player;
}
