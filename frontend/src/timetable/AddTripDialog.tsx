import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { nameOf } from "../shared/wording.ts";
import { type Options, SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { Network } from "./network.ts";
import { generateTrips } from "./service.ts";
import { freeId, parseNear, type Trip } from "./trip.ts";
import { timeText } from "./words.ts";

export function stationOptions(line: Line): Options {
  return line.stations.map((station) => [station.id, nameOf(station)]);
}

interface Props {
  title: string;
  network: Network;
  taken: { has(id: string): boolean };
  /** The trip whose number and way the form starts from. */
  like: Trip | undefined;
  start_s: number;
  onAdd(trip: Trip): unknown;
  onClose(): void;
}

export function AddTripDialog({ title, network, taken, like, start_s, onAdd, onClose }: Props) {
  const stations = stationOptions(network.line);
  const id = useSignal(like ? freeId(like.id, taken) : "X001");
  const service = useSignal("");
  const from = useSignal(like?.calls[0]?.station ?? stations[0]?.[0] ?? "");
  const to = useSignal(like?.calls.at(-1)?.station ?? stations.at(-1)?.[0] ?? "");
  const start = useSignal(timeText(Math.ceil(Math.max(start_s, 0) / 60) * 60));
  const add = async () => {
    const number = id.value.trim();
    if (!number || taken.has(number)) throw new Objection(t("trip.id_taken"));
    const time_s = parseNear(start.value, start_s);
    if (time_s === null) throw new Objection(t("clock.jump_invalid"));
    if (!network.run_s(from.value, to.value)) throw new Objection(t("trip.no_way"));
    const [trip] = await generateTrips(network.line, {
      between: [from.value, to.value],
      both_ways: false,
      prefix: "",
      periods: [{ from_s: time_s, until_s: time_s + 1, headway_s: 3600 }],
    });
    if (trip) await onAdd({ ...trip, id: number, service: service.value.trim() });
  };
  return (
    <TaskDialog
      title={title}
      action={t("trip.add_confirm")}
      line={network.line}
      task={add}
      onClose={onClose}
    >
      <div class="pair">
        <TextField label={t("trip.id")} value={id} required />
        <TextField label={t("trip.departure")} value={start} required />
        <SelectField label={t("trip.from")} value={from} options={stations} />
        <SelectField label={t("trip.to")} value={to} options={stations} />
      </div>
      <TextField label={t("trip.service_optional")} value={service} />
      <p class="muted">{t("trip.add_hint")}</p>
    </TaskDialog>
  );
}
