import assert from "node:assert/strict";
import { test } from "node:test";
import en from "../src/i18n/en.ts";
import { type Key, showLanguage, term } from "../src/i18n/index.ts";
import zhHans from "../src/i18n/zh-hans.ts";
import { ApiError, TooFast } from "../src/shared/api.ts";
import { retryDelayMs } from "../src/shared/feed.ts";
import { clockText, parseClock } from "../src/shared/time.ts";
import {
  alarmText,
  argumentTexts,
  failureText,
  nameOf,
  refusalText,
  withStationIds,
} from "../src/shared/wording.ts";
import { lineOf } from "./support.ts";

const line = lineOf({
  stations: [{ id: "A", name: "Ash Grove", name_zh: "白蜡林", km: 0 }],
  platforms: [{ id: "A-U", station: "A", segment: "a", from_m: 0, to_m: 60, side: "left" }],
});

test("a limit is told in the reader's language, in a dialog as in a banner", async () => {
  await showLanguage("zh-hans");
  assert.match(failureText(line, new TooFast()), /^命令过于频繁/);
  assert.match(failureText(line, new ApiError(429, { detail: "At most 8." })), /^已达.*At most 8/);
  await showLanguage("en");
});

test("both languages have the same keys, with the same parameters", () => {
  assert.deepEqual(Object.keys(zhHans), Object.keys(en));
  const parameters = (text: string) => (text.match(/\{\w+\}/g) ?? []).sort();
  for (const key of Object.keys(en) as Key[]) {
    assert.deepEqual(parameters(zhHans[key]), parameters(en[key]), key);
    assert.match(zhHans[key], /[\u4e00-\u9fff（：]/, key);
  }
});

test("refusals and alarms name places in the reader's language", async () => {
  const alarm = {
    id: 1,
    code: "train_late",
    level: 3,
    subject: "T1",
    day: 0,
    t: 0,
    params: { trip: "007", delay_s: 130 },
  } as const;
  await showLanguage("en");
  assert.equal(
    refusalText(line, { blocker: "not_held", subject: "A-U" }),
    "Ash Grove (A-U) is not held",
  );
  assert.equal(alarmText(line, alarm).detail, "Train T1, trip 007: 2 min 10 s late");
  assert.equal(
    refusalText(line, { blocker: "section_occupied", subject: "S4", train: "T1" }),
    "section S4 is occupied (train T1)",
  );
  await showLanguage("zh-hans");
  assert.equal(
    refusalText(line, { blocker: "platform_held", subject: "A-U" }),
    "白蜡林（A-U）已扣车",
  );
  assert.equal(nameOf({ id: "B", name: "Birch Hill", name_zh: "" }), "Birch Hill");
});

test("a command's arguments are read back in words, without the empty ones", async () => {
  await showLanguage("en");
  const command = { kind: "any", stations: ["A", "B"], mode: "local", granted: false, place: null };
  assert.deepEqual(argumentTexts(line, command), [
    ["Stations", "Ash Grove, B"],
    ["Mode", "local control"],
    ["Granted", "no"],
  ]);
});

test("a search for a station's name, in either language, asks for its id", () => {
  assert.deepEqual(
    ["ash grove ", "白蜡林", "Ｔ01"].map((text) => withStationIds(line, text)),
    ["A", "A", "T01"],
  );
});

test("an unknown code is shown as it is", () => {
  assert.equal(term("blocker", "flooded", { subject: "S4" }), "flooded S4");
});

test("times of the service day pass midnight, and may be typed in several ways", () => {
  assert.equal(clockText(25 * 3600 + 61.8), "25:01:01");
  for (const text of ["7:30", "07:30:00", "0730", " ７：３０ "])
    assert.equal(parseClock(text), 27_000);
  for (const text of ["", "7", "7:60", "31:00", "noon", "-1:00"])
    assert.equal(parseClock(text), null);
});

test("reconnection backs off, up to a limit", () => {
  assert.deepEqual(
    [0, 1, 2, 50].map((failures) => retryDelayMs(failures, 1)),
    [500, 1000, 2000, 8000],
  );
});
