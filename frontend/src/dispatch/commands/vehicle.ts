/** The commands to a train as a vehicle: depot work, doors, passengers and emergencies. */

import { t } from "../../i18n/index.ts";
import type { TrainView } from "../../shared/frame.ts";
import { fleetOf, type Line } from "../../shared/line.ts";
import { trainSettings } from "../../shared/settings.ts";
import type { Circumstances } from "../facts.ts";
import {
  announce,
  ask,
  CHANNELS,
  countField,
  flip,
  give,
  inject,
  LONGEST_TEXT,
  numberOr,
  type Offer,
  optionsOf,
  partField,
  whatField,
  when,
} from "./offer.ts";

/** twin/commands/equipment.py */
const PARTS = [
  ...CHANNELS,
  ...["radar_1", "inductive_1", "radar_2", "inductive_2", "reader_1", "reader_2"],
  ...["ato", "display", "vehicle_network", "integrity", "holding_brake", "traction"],
  ...["train_link", "coupler"],
  ...["perception", "door_status", "door_drive", "brake_unit", "brake_system", "inverter"],
  ...["breaker", "levitation_unit", "levitation", "auxiliary", "air_conditioning", "sleep_unit"],
];
/** twin/commands/incidents.py */
const INCIDENTS = [
  ...["fire", "emergency_handle", "door_release", "derailment"],
  ...["desk_cover", "cabinet_door", "escape_cover", "extinguisher"],
];

function carsOf(line: Line, { id }: TrainView): number {
  return fleetOf(line).get(id)?.cars ?? 1;
}

function flips(view: TrainView, ...kinds: string[]): Offer[] {
  return trainSettings(view)
    .filter(({ kind }) => kinds.includes(kind))
    .map(flip);
}

export function wakeOffers({ id: train, activity, wake_stage, berth }: TrainView): Offer[] {
  return [
    ...when(activity === "asleep" || wake_stage === "failed", give({ kind: "train.wake", train })),
    ...when(activity !== "asleep" && berth, give({ kind: "train.sleep", train })),
  ];
}

export function depotOffers({ line, frame }: Circumstances, view: TrainView): Offer[] {
  const train = view.id;
  const stabling = line.berths.filter(({ kind }) => kind === "stabling").map(({ id }) => id);
  const free = stabling.filter((id) => !frame.trains.some(({ berth }) => berth === id));
  const stabled = stabling.includes(view.berth ?? "");
  const locally = wakeOffers(view).map(({ kind }) =>
    kind === "train.wake"
      ? give({ kind, train, locally: true }, t("offer.wake_locally"))
      : give({ kind: "train.sleep", train, locally: true }, t("offer.sleep_locally")),
  );
  const workState = ask("train.work_state", {
    fields: [
      {
        label: t("argument.state"),
        options: [["", t("offer.by_plan")], ...optionsOf("work_state")],
        initial: (view.state_ordered && view.work_state) || "",
      },
    ],
    command: (state) => ({ kind: "train.work_state", train, state: state || null }),
  });
  const cleaning = ask("train.cleaning", {
    fields: [{ label: t("offer.cleaning_minutes"), min: 0, max: 240, initial: "10" }],
    command: (minutes) => ({ kind: "train.cleaning", train, minutes: Number(minutes) }),
  });
  const shunt = ask("train.shunt", {
    fields: [{ label: t("argument.place"), options: free.map((id) => [id, id]) }],
    command: (place) => ({ kind: "train.shunt", train, place }),
  });
  const awake = view.activity !== "asleep";
  return [
    ...wakeOffers(view),
    ...locally,
    ...when(awake, workState),
    ...when(awake && stabled, cleaning),
    ...when(stabled && free.length, shunt),
    give({ kind: "train.wash", train }),
    ...flips(view, "train.maintenance"),
  ];
}

export function passengerOffers({ line }: Circumstances, view: TrainView): Offer[] {
  const train = view.id;
  const cars = Array.from(
    { length: carsOf(line, view) },
    (_, i) => [`${i + 1}`, `${i + 1}`] as const,
  );
  const open = view.doors === "closed" || view.doors === "closing";
  return [
    ask("camera.train", {
      fields: [{ label: t("argument.car"), options: [["", t("cctv.front_option")], ...cars] }],
      command: (car) => ({ kind: "camera.train", train, car: numberOr(car) }),
    }),
    ...when(
      view.activity !== "asleep",
      announce(line, { kind: "train", id: train }),
      ...flips(view, "train.clear"),
    ),
    ...when(
      view.platform,
      give(
        { kind: "train.doors", train, open },
        t(open ? "offer.open_doors" : "offer.close_doors"),
      ),
    ),
    ask("train.isolate_door", {
      fields: [
        { label: t("argument.side"), options: optionsOf("value", ["left", "right"]) },
        countField("argument.door", cars.length * line.doors_per_car),
      ],
      command: (side, door) => ({
        kind: "train.isolate_door",
        train,
        side,
        door: Number(door),
        on: true,
      }),
    }),
    ...flips(view, "train.isolate_door"),
  ];
}

export function remoteOffers(view: TrainView): Offer[] {
  const train = view.id;
  const devices = optionsOf("part", ["lights", "air_conditioning", "collector"]);
  const evacuate = ask("train.evacuate", {
    hint: "offer.evacuate_hint",
    fields: [],
    command: () => ({ kind: "train.evacuate", train }),
  });
  return when(
    view.activity !== "asleep",
    ask("train.reset", {
      fields: [partField(["controller", "inverter", "breaker"])],
      command: (part) => ({ kind: "train.reset", train, part }),
    }),
    ask("train.device", {
      fields: [
        { label: t("argument.device"), options: devices },
        {
          label: t("train.state"),
          options: [...optionsOf("state", ["on", "off"]), ["", t("offer.by_train")]],
        },
      ],
      command: (device, state) => ({
        kind: "train.device",
        train,
        device,
        on: state ? state === "on" : null,
      }),
    }),
    ...flips(view, "train.fire_order", "train.bypass_perception"),
    ...when(!view.evacuation, evacuate),
  );
}

export function troubleOffers({ line }: Circumstances, view: TrainView): Offer[] {
  const train = view.id;
  const car = countField("argument.car", carsOf(line, view));
  return [
    inject("fault.train", [partField(PARTS)], (part) => ({ kind: "fault.train", train, part })),
    inject("incident.train", [whatField(INCIDENTS), car], (what, car) => ({
      kind: "incident.train",
      train,
      what,
      car: Number(car),
    })),
    ask("fault.stopping", {
      fields: [
        { label: t("offer.stop_error"), min: -30, max: 8, step: 0.1, initial: "-2" },
        { label: t("argument.failed_jogs"), min: 0, max: 3, initial: "0" },
      ],
      command: (error, jogs) => ({
        kind: "fault.stopping",
        train,
        error_m: Number(error),
        failed_jogs: Number(jogs),
      }),
    }),
    ask("intercom.call", {
      fields: [car, { label: t("offer.said"), maxLength: LONGEST_TEXT, optional: true }],
      command: (car, text) => ({
        kind: "intercom.call",
        train,
        car: Number(car),
        text: text || null,
      }),
    }),
  ];
}
