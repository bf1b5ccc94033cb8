import { type Signal, useSignal } from "@preact/signals";
import { type Key, t, term } from "../i18n/index.ts";
import type { Fault, FaultKind } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import type { Line } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { nameOf } from "../shared/wording.ts";
import { type Options, SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { NetworkHealth } from "./api.ts";

const WEEK_S = 7 * 86_400;
const DEFECTS = ["corrupted", "foreign", "late", "repeated", "reordered", "lost"];

type Field = { name: keyof Fault; label: Key } & (
  | { options: Options }
  | { first: number; range: [number, number]; scale: number }
);

function numberIn(text: string, label: Key, [least, most]: [number, number]): number {
  const plain = text.normalize("NFKC").replace("−", "-").trim();
  const value = Number(plain);
  if (plain && value >= least && value <= most) return value;
  throw new Objection(t("faults.range", { field: t(label), least, most }));
}

export function DurationField({ value }: { value: Signal<string> }) {
  return <TextField label={t("faults.seconds")} value={value} placeholder={t("faults.lasting")} />;
}

export function secondsOf(text: string): number | null {
  return text.trim() ? numberIn(text, "faults.seconds", [0.2, WEEK_S]) : null;
}

/** The arguments of each kind of fault. An empty choice means all. */
function formsOf(line: Line, { elements }: NetworkHealth): Record<FaultKind, Field[]> {
  const ids = (items: { id: string }[]) => items.map(({ id }) => [id, id] as const);
  const each = NETWORKS.map((id) => [id, t("net.network", { id })] as const);
  const network = (options: Options): Field => ({
    name: "network",
    label: "element.network",
    options,
  });
  const train = (options: Options): Field => ({ name: "train", label: "net.train", options });
  const both = network([["", t("net.both")], ...each]);
  const parts = elements
    .filter(({ kind }) => kind !== "network")
    .map(({ id, kind }) => [id, `${term("element", kind)} ${id}`] as const);
  return {
    "radio.failure": [{ name: "element", label: "net.element", options: parts }],
    "radio.outage": [network(each)],
    "radio.train_failure": [train(ids(line.trains)), both],
    "radio.interference": [
      { name: "cell", label: "element.cell", options: ids(line.cells) },
      { name: "dbm", label: "faults.dbm", first: -75, range: [-150, 0], scale: 1 },
    ],
    "radio.crowd": [
      {
        name: "station",
        label: "trip.station",
        options: line.stations.map((s) => [s.id, nameOf(s)]),
      },
      { name: "load", label: "faults.load", first: 150, range: [1, 10_000], scale: 100 },
    ],
    "radio.lose_isolation": [both],
    "radio.message_fault": [
      {
        name: "fault",
        label: "faults.defect",
        options: DEFECTS.map((d) => [d, term("defect", d)]),
      },
      train([["", t("faults.all_trains")], ...ids(line.trains)]),
      both,
      { name: "share", label: "faults.share", first: 20, range: [0.1, 100], scale: 100 },
    ],
  };
}

interface Props {
  desk: Desk;
  line: Line;
  health: NetworkHealth;
  /** To start on this train's radio. */
  train?: string;
  onClose(): void;
}

export function FaultDialog({ desk, line, health, train, onClose }: Props) {
  const forms = formsOf(line, health);
  const kind = useSignal<FaultKind>(train ? "radio.train_failure" : "radio.failure");
  const seconds = useSignal("60");
  const typed = useSignal<Record<string, string>>(
    train ? { "radio.train_failure train": train } : {},
  );
  const fields = forms[kind.value].map((field) => {
    const key = `${kind.value} ${field.name}`;
    const first = "options" in field ? (field.options[0]?.[0] ?? "") : String(field.first);
    const text = {
      get value() {
        return typed.value[key] ?? first;
      },
      set value(value: string) {
        typed.value = { ...typed.value, [key]: value };
      },
    };
    return { field, key, text };
  });
  const inject = () => {
    const values = fields.map(({ field, text: { value } }) => [
      field.name,
      "options" in field ? value || null : numberIn(value, field.label, field.range) / field.scale,
    ]);
    const rest = Object.fromEntries(values);
    return desk.give({ kind: kind.value, seconds: secondsOf(seconds.value), ...rest });
  };
  return (
    <TaskDialog
      title={t("faults.add")}
      action={t("faults.confirm")}
      look="danger"
      line={line}
      task={inject}
      onClose={onClose}
    >
      <SelectField
        label={t("faults.kind")}
        value={kind}
        options={Object.keys(forms).map((each) => [each, term("fault", each)])}
      />
      <div class="pair">
        {fields.map(({ field, key, text }) =>
          "options" in field ? (
            <SelectField key={key} label={t(field.label)} value={text} options={field.options} />
          ) : (
            <TextField key={key} label={t(field.label)} value={text} />
          ),
        )}
        <DurationField value={seconds} />
      </div>
      <p class="muted">{t("faults.warning")}</p>
    </TaskDialog>
  );
}
