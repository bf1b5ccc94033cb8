import { signal, useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { ApiError } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { nameOf } from "../shared/wording.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { Objection, TaskDialog } from "../ui/TaskDialog.tsx";
import type { GoalKind, InForce, Wish } from "./api.ts";
import { ConnectionFields, ConnectionFile } from "./ConnectionFields.tsx";
import { numberIn, periodIn } from "./entries.ts";
import type { Study } from "./study.ts";

/** Each limit of a goal as it is typed: its range, and what the API's unit is to it. */
const LIMITS = {
  load: [10, 100, 0.01],
  min_headway_s: [60, 3600, 1],
  max_headway_s: [60, 3600, 1],
  walk_s: [0, 180, 60],
  passengers: [1, 100_000, 1],
  max_wait_s: [1, 180, 60],
  max_shift_s: [0, 600, 1],
  extend_s: [0, 180, 60],
} as const;
type Limit = keyof typeof LIMITS;

/** As twin/proposals/goals.py has them. */
const USUAL: Record<GoalKind, Partial<Record<Limit, string>>> = {
  tide: { load: "85", min_headway_s: "105" },
  peaks: { load: "70", min_headway_s: "120", max_headway_s: "" },
  surge: { load: "85", min_headway_s: "105" },
  connections: {
    walk_s: "5",
    passengers: "50",
    max_wait_s: "15",
    max_shift_s: "120",
    extend_s: "60",
  },
};

interface Props {
  study: Study;
  kind: GoalKind;
  inForce: InForce;
  onQueued(id: number): void;
}

export function ProposeDialog({ study, kind, inForce, onQueued }: Props) {
  const { line, api } = study;
  const drafts = useLoaded(api.drafts, []) ?? [];
  const [base, station] = [useSignal(""), useSignal("")];
  const [from, until] = [useSignal(""), useSignal("")];
  const demand = useSignal(String(study.chosen.value ?? ""));
  const source = useMemo(() => new ConnectionFile(study), []);
  const limits = useMemo(
    () => Object.entries(USUAL[kind]).map(([name, text]) => [name as Limit, signal(text)] as const),
    [],
  );
  const propose = async () => {
    const goal: Wish["goal"] = { kind, ...periodIn(from.value, until.value) };
    for (const [name, { value }] of limits.filter(([, { value }]) => value.trim())) {
      const [least, most, unit] = LIMITS[name];
      const given = numberIn(t(`proposal.${name}`), value, least, most) * unit;
      goal[name] = unit < 1 ? given : Math.round(given);
    }
    if (station.value) goal.station = station.value;
    if (kind === "connections") {
      const { connections } = await source.read();
      if (!connections.length) throw new Objection(t("proposal.none_found"));
      goal.connections = connections;
    }
    const start = base.value ? { timetable: Number(base.value) } : { revision: inForce.revision };
    const wish = { goal, ...start, demand: demand.value ? Number(demand.value) : inForce.given };
    const { id } = await api.propose(wish).catch((error) => {
      throw error instanceof ApiError && error.status === 429
        ? new Objection(t("proposal.too_many"))
        : error;
    });
    await study.poll();
    onQueued(id);
  };
  const named = (items: { id: number; name: string }[]) =>
    items.map(({ id, name }) => [String(id), name] as const);
  const stations = line.stations.map((each) => [each.id, nameOf(each)] as const);
  return (
    <TaskDialog
      title={t(`goal.${kind}`)}
      action={t("proposal.start")}
      line={line}
      wide
      task={propose}
      onClose={study.close}
    >
      <p class="muted">{t(`goal_hint.${kind}`)}</p>
      <div class="fields">
        <SelectField
          label={t("proposal.base")}
          value={base}
          options={[["", t("proposal.running")], ...named(drafts)]}
        />
        <SelectField
          label={t("proposal.demand")}
          value={demand}
          options={[
            ["", inForce.given ? t("demand.is_in_force") : t("demand.unnamed")],
            ...named(study.demands.value),
          ]}
        />
        <TextField label={t("demand.from")} value={from} placeholder={t("demand.whole_day")} />
        <TextField label={t("demand.until")} value={until} placeholder={t("demand.whole_day")} />
      </div>
      <div class="fields">
        {kind === "surge" && (
          <SelectField
            label={t("demand.station")}
            value={station}
            options={[["", t("proposal.worst")], ...stations]}
          />
        )}
        {limits.map(([name, value]) => (
          <TextField
            key={name}
            label={t(`proposal.${name}`)}
            value={value}
            placeholder={name === "max_headway_s" ? t("proposal.as_now") : USUAL[kind][name]}
          />
        ))}
      </div>
      {kind === "connections" && <ConnectionFields study={study} source={source} />}
    </TaskDialog>
  );
}
