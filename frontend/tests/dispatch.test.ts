import assert from "node:assert/strict";
import { test } from "node:test";
import { Chart } from "../src/dispatch/chart.ts";
import { inForce } from "../src/dispatch/commands/in-force.ts";
import { menuOf } from "../src/dispatch/commands/menus.ts";
import { rowsOf, tagPlacer } from "../src/dispatch/drawing/tags.ts";
import { search, step } from "../src/dispatch/finding.ts";
import { meet } from "../src/dispatch/layout/plane.ts";
import { trackStates, wantedBy } from "../src/dispatch/states.ts";
import { codesOf } from "../src/i18n/index.ts";
import {
  CONTROL_DEFAULTS,
  type Frame,
  ROUTE_DEFAULTS,
  type TrainView,
} from "../src/shared/frame.ts";
import { aspectOf, type Interlocking } from "../src/shared/interlocking.ts";
import type { Line } from "../src/shared/line.ts";
import { parseSubject, type Subject } from "../src/shared/selection.ts";
import { frameAt, LOOP, trainAt } from "./support.ts";

//                 /<==== upper ====\
//   == west ==>S1 P==== lower ===>S2 Q=== east ==>S3
//     Ash Grove
const line: Line = {
  ...LOOP,
  stations: [{ id: "A", name: "Ash Grove", name_zh: "白蜡林", km: 0 }],
  platforms: [{ id: "A-U", station: "A", segment: "west", from_m: 50, to_m: 350, side: "right" }],
  signals: ["west", "lower", "east"].map((segment, i) => ({
    id: `S${i + 1}`,
    segment,
    direction: "forward",
  })),
  berths: ["upper", "east"].map((id) => ({
    id,
    segment: id,
    from_m: 9,
    to_m: 90,
    kind: "stabling",
  })),
  sectors: [
    { id: "A", kind: "station", stations: ["A"], sections: ["west"] },
    { id: "A~end", kind: "stretch", stations: ["A"], sections: ["lower", "upper"] },
    { id: "W", kind: "wash", stations: [], sections: ["east"] },
  ],
  supplies: [
    { id: "PS-1", sectors: ["W"], sections: ["east"] },
    { id: "PS-2", sectors: ["A", "A~end"], sections: ["west", "lower", "upper"] },
  ],
};
const interlocking: Interlocking = {
  areas: [
    { id: "STC-1", stations: ["A"], sections: ["west", "lower", "upper"] },
    { id: "STC-D1", stations: [], sections: ["east"] },
  ],
  routes: [
    { id: "S1>S2", signal: "S1", exit: "S2", segments: ["lower"], switches: { P: "normal" } },
  ],
  transitions: [
    { from: "FAM", to: "CM", at_rest: true },
    { from: "CM", to: "AM", at_rest: false },
  ],
};
const chart = new Chart(line, interlocking);
const calm = frameAt(0, trainAt("west", 200, { trip: "M007" }));
const troubled = frameAt(
  0,
  trainAt("west", 200, {
    brake: "dispatcher",
    ordered_skips: ["B"],
    sent: true,
    waiting: { blocker: "at_destination", subject: "A-U" },
    running_level: 80,
  }),
  1,
  {
    held: ["A-U"],
    routes: [{ ...ROUTE_DEFAULTS, id: "S1>S2" }],
    faults: [{ id: 4, command: { kind: "fault.switch", switch: "Q" }, until_t: null }],
    controls: {
      manual_signals: ["S1"],
      closed_signals: ["S1"],
      blocked_signals: ["S1"],
      dark_signals: ["S2"],
      locked_switches: ["P"],
      blocked_switches: ["P"],
      undetected_switches: ["Q"],
      authorised_switches: ["P"],
      switch_control: { P: "local" },
      blocked_sections: ["lower"],
      disturbed_sections: ["lower"],
      limits_kmh: { lower: 25 },
      stopped_platforms: ["A-U"],
      skipped_platforms: ["A-U"],
      dwells_s: { "A-U": 40 },
      running_levels: { "A-U": 70 },
      down_areas: [],
      cut_off_areas: [],
      desks: { "STC-1": "station" },
      headway_s: 200,
      trains_between: 2,
      diversions: [{ section: "lower", by: "short_turns", stations: ["A"] }],
    },
  },
);

const stabled = frameAt(0, trainAt("east", 90, { activity: "asleep", berth: "east" }));
const eventful = frameAt(
  0,
  trainAt("west", 350, {
    platform: "A-U",
    berth: "east",
    clearing: true,
    isolated_doors: ["left-2"],
    switched: { lights: false },
  }),
  1,
  {
    faults: [{ id: 5, command: { kind: "incident.fire", sector: "A" }, until_t: null }],
    zones: [
      { cause: "obstacle", subject: "T1", segments: ["lower"], id: 7 },
      { cause: "fire", subject: "A", segments: ["west"] },
    ],
    platforms: [{ id: "A-U", bypassed: ["gap"], isolated_doors: [3] }],
    sectors: [{ id: "A~end", staff_switch: true }],
    sheds: [{ id: "W", door: "open", bypassed: true, washing: "T1" }],
    dead_supplies: ["PS-2"],
    cameras: [{ id: 1, cause: "fire", section: "west" }],
    weather: { sky: "fog", wind_mps: 20, special: true },
  },
);

function menu(frame: Frame, subject: string, may = (_: string) => true) {
  return menuOf({ line, interlocking, frame }, parseSubject(subject), may).flat();
}

test("between them, the menus reach every command that has no page of its own", () => {
  const subjects = [
    "train:T1",
    "signal:S1",
    "switch:P",
    "section:lower",
    "platform:A-U",
    "area:STC-1",
    "sector:W",
    "",
  ];
  const behind = (ahead: Partial<TrainView>, own: Partial<TrainView> = {}) => ({
    ...calm,
    trains: [
      trainAt("west", 200, { destination: "A", ...own }),
      trainAt("west", 300, { id: "T2", destination: "A", ...ahead }),
    ],
  });
  const coupling = { how: "virtual", role: "follower", partner: "T2", step: "coupled" } as const;
  const pairs = [behind({}), behind({ located: false }), behind({}, { coupling })];
  const offered = [calm, troubled, stabled, eventful, ...pairs].flatMap((frame) =>
    subjects.flatMap((each) => menu(frame, each)),
  );
  const elsewhere =
    /^(clock|radio|alarm|trip|plan|demand|asset)\.|^fault\.(asset|wear|rates)$|^train\.drive$|^intercom\.(answer|end)$/;
  const wanted = codesOf("command").filter((kind) => kind.includes(".") && !elsewhere.test(kind));
  assert.deepEqual([...new Set(offered.map(({ kind }) => kind))].sort(), wanted.sort());
});

test("a menu holds only what the role may do, and the modes that the train may change to", () => {
  const texts = menu(calm, "train:T1", (kind) => kind === "train.mode").map(({ text }) => text);
  assert.deepEqual(texts, ["Change to CM · manual, under ATP"]);
  assert.deepEqual(
    menu(troubled, "signal:S1", () => false),
    [],
  );
});

test("a dialog's entries become the command's arguments, and empty ones are left open", () => {
  const given = (subject: string, kind: string, ...entries: string[]) => {
    const offer = menu(calm, subject).find((each) => each.kind === kind);
    assert.ok(offer && "form" in offer && offer.form.fields.length === entries.length);
    return Object.values(offer.form.command(...entries)).slice(1);
  };
  assert.deepEqual(given("train:T1", "incident.train", "fire", "2", "90"), ["T1", "fire", 2, 90]);
  assert.deepEqual(given("section:lower", "incident.fire", ""), ["A~end", null]);
  assert.deepEqual(given("", "passengers.announce", "Hi", "station:A", "9"), ["A", "Hi", 9]);
});

test("everything in force is listed with its undo", () => {
  const undos = (frame: Frame) =>
    inForce({ line, interlocking, frame }).map(({ undo }) => Object.values(undo).join(" "));
  assert.deepEqual(undos(calm), []);
  assert.deepEqual(undos(troubled), [
    "fault.clear 4",
    "service.restore lower",
    "section.unblock lower",
    "section.reset lower",
    "speed_limit.cancel lower",
    "platform.reset_stop A-U",
    "platform.release A-U",
    "platform.unskip A-U",
    "platform.dwell A-U",
    "platform.running_level A-U 100",
    "switch.unblock P",
    "switch.unlock P",
    "switch.control P central",
    "switch.authorise P false",
    "signal.unblock S1",
    "signal.reopen S1",
    "routing.automatic S1",
    "train.release_brake T1",
    "train.automatic T1",
    "train.unskip T1",
    "train.running_level T1 100",
    "control.transfer STC-1 centre",
    "regulation.set timetable",
    "regulation.limit 3",
  ]);
  assert.deepEqual(undos(eventful), [
    "fault.clear 5",
    "zone.lift 7",
    "staff.switch A~end false",
    "shed.bypass W false",
    "platform.bypass A-U gap false",
    "platform.isolate_door A-U 3 false",
    "train.isolate_door T1 left 2 false",
    "weather.special false",
    "power.switch PS-2 true",
    "train.device T1 lights",
  ]);
  const byHand = (...manual_signals: string[]) =>
    undos({ ...calm, controls: { ...CONTROL_DEFAULTS, manual_signals } });
  assert.deepEqual(byHand("S1", "S2"), ["routing.automatic STC-1"]);
  assert.deepEqual(byHand("S1", "S2", "S3"), ["routing.automatic"]);
});

test("a disturbed counter outranks occupancy, which outranks locking", () => {
  const all = {
    occupied: ["lower", "west"],
    locked: ["lower", "west", "upper"],
    overlaps: ["east"],
  };
  const stateOf = trackStates({ ...troubled, ...all });
  assert.deepEqual(
    line.segments.map((segment) => stateOf(segment)),
    ["occupied", "disturbed", "locked", "overlap"],
  );
});

test("an authority is followed over a segment that is laid the other way", () => {
  const upper_m = chart.segments.get("upper")?.length_m ?? 0;
  const train = trainAt("west", 300, { ahead: ["upper", "east"], authority_m: 100 + upper_m + 50 });
  const authority = chart.authorityOf(train);
  assert.equal(authority?.lines.length, 3);
  assert.ok(Math.abs(authority.end.x - chart.schematic.spot("east", 50).x) < 1e-6);
  const short = chart.authorityOf({ ...train, authority_m: 110 });
  assert.deepEqual(short?.end, chart.schematic.spot("upper", upper_m - 10));
});

test("a label gives the mode, the delay and why the train stands, and covers no other", () => {
  const waiting = { blocker: "not_held", subject: "A-U" };
  const rows = rowsOf(
    line,
    trainAt("west", 0, { trip: "M007", delay_s: 125, mode: "RM", waiting }),
  );
  assert.deepEqual(
    rows.map((row) => row.map(([text]) => text).join(" ")),
    ["T1 RM", "M007 +2:05", "Ash Grove (A-U) is not held"],
  );
  const place = tagPlacer(chart.schematic.extent);
  const boxes = [0, 10, 20, 30].map((x) => place(rows, { x, y: 0, forward: 1, outside: 1 }));
  assert.ok(boxes.every((box, i) => boxes.slice(i + 1).every((other) => !meet(box, other))));
});

test("a train that waits for a route to be set by hand names it in full", () => {
  const route = "CY~BL-U2-F>CY~BL-U3-F#2";
  const train = trainAt("west", 200, { waiting: { blocker: "manual_routing", subject: route } });
  assert.deepEqual(rowsOf(line, train).at(-1), [[`wants ${route}`, "reason"]]);
  assert.equal(wantedBy(frameAt(0, train), route), train.id);
  assert.equal(wantedBy(frameAt(0, train), "S1>S2"), undefined);
});

test("search finds a train by its trip, a station in either language, and whole names first", () => {
  const first = (text: string) => search(chart, calm, text)[0];
  assert.deepEqual(first("ｍ007"), { kind: "train", id: "T1" });
  assert.deepEqual(first("白蜡"), { kind: "station", id: "A" });
  assert.deepEqual(first("p"), { kind: "switch", id: "P" });
  assert.deepEqual(search(chart, calm, " "), []);
});

test("a signal whose lamp has failed is dark, whatever the interlocking calls for", () => {
  const frame: Frame = { ...troubled, aspects: { S1: "green", S2: "green" } };
  assert.deepEqual([aspectOf(frame, "S1"), aspectOf(frame, "S2")], ["green", "dark"]);
  assert.equal(aspectOf(calm, "S2"), "red");
});

test("a failed asset is listed as in force by the name that its alarm gives", () => {
  const asset = "signal:S2";
  const frame = {
    ...calm,
    faults: [{ id: 1, command: { kind: "fault.asset", asset }, until_t: null }],
    alarms: [{ subject: asset, params: { name: "Signal S2", name_zh: "信号机 S2" } }],
  } as unknown as Frame;
  assert.equal(inForce({ line, interlocking, frame })[0]?.text, "Failed: Signal S2");
});

test("the arrows reach every element", () => {
  const marks = chart.marks(calm).filter(({ subject }) => subject.kind !== "train");
  const reached = new Set<Subject | undefined>([marks[0]?.subject]);
  for (const subject of reached) {
    const at = chart.locate(subject ?? null, calm);
    for (const way of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ] as const) {
      if (at) reached.add(step(marks, at, way) ?? subject);
    }
  }
  assert.equal(reached.size, marks.length);
});

test("an address names a subject, whose id may hold a colon", () => {
  assert.deepEqual(parseSubject("section:A:1"), { kind: "section", id: "A:1" });
  for (const text of [null, "", "train:", "bus:7"]) assert.equal(parseSubject(text), null);
});
