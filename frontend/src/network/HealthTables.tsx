import { useSignal } from "@preact/signals";
import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { NETWORKS } from "../shared/radio.ts";
import { numberText } from "../shared/wording.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter } from "../ui/Fields.tsx";
import type {
  CellHealth,
  Limits,
  Measure,
  NetworkHealth,
  Quality,
  SliceHealth,
  TrainHealth,
} from "./api.ts";
import { Judged } from "./Judged.tsx";
import { limitText, unitOf } from "./measures.ts";
import { type Column, Table } from "./Table.tsx";
import { conditionsOf, conditionText, percentText, SIGNS } from "./words.ts";

const SIGNAL: Measure[] = ["rsrp_dbm", "sinr_db"];
const PACKETS: Measure[] = [
  "delay_mean_ms",
  "delay_p50_ms",
  "delay_p95_ms",
  "delay_p99_ms",
  "loss",
];
const MOBILITY: Measure[] = ["handovers", "handovers_in_time", "link_failures", "availability"];

interface Props {
  line: Line;
  health: NetworkHealth;
  onOpen(id: string): void;
}

/** Limits that all rows share go in the heading. Others go under each figure. */
function judged<T>(
  measures: Measure[],
  qualityOf: (row: T) => Partial<Quality>,
  limits: Limits | undefined | ((row: T) => Limits | undefined),
): Column<T>[] {
  const own = typeof limits === "function";
  return measures.map((measure) => {
    const value = (row: T) => qualityOf(row)[measure] ?? null;
    return {
      name: t(`measure.${measure}`),
      note: `${own ? "" : limitText(measure, limits)} ${unitOf(measure)}`,
      value,
      show: (row) => (
        <>
          <Judged measure={measure} value={value(row)} limits={own ? limits(row) : limits} />
          {own && <small class="muted">{limitText(measure, limits(row))}</small>}
        </>
      ),
    };
  });
}

function opener<T extends { id: string }>(name: string, onOpen: Props["onOpen"]): Column<T> {
  return {
    name,
    text: true,
    value: ({ id }) => id,
    show: ({ id }) => (
      <button type="button" class="link" onClick={() => onOpen(id)}>
        {id}
      </button>
    ),
  };
}

export function CellTable({ line, health, onOpen }: Props) {
  const conditions = conditionsOf(line, health);
  const condition = ({ id }: CellHealth) => conditions.get(id) ?? "working";
  const columns: Column<CellHealth>[] = [
    opener(t("element.cell"), onOpen),
    {
      name: t("train.state"),
      text: true,
      value: (cell) => conditionText(condition(cell)),
      show: (cell) => (
        <span class={`is-${condition(cell)}`}>
          {SIGNS[condition(cell)]} {conditionText(condition(cell))}
        </span>
      ),
    },
    { name: t("panel.trains"), note: t("net.now"), value: ({ trains }) => trains },
    {
      name: t("net.load"),
      note: t("net.now"),
      value: ({ load }) => load,
      show: ({ load }) => percentText(load),
    },
    ...judged<CellHealth>(
      [...SIGNAL, ...PACKETS, ...MOBILITY],
      (cell) => cell.today,
      health.limits.link,
    ),
  ];
  return (
    <Table title={t("net.cells_title")} columns={columns} rows={health.cells}>
      <p class="muted">{t("net.simulated_today")}</p>
    </Table>
  );
}

export function SliceTable({ health }: Props) {
  const period = useSignal<"recent" | "today">("recent");
  const columns: Column<SliceHealth>[] = [
    { name: t("net.slice"), text: true, value: ({ slice }) => term("slice", slice) },
    { name: t("element.network"), text: true, value: ({ network }) => network },
    {
      name: t("net.isolation"),
      text: true,
      value: ({ isolated }) => Number(isolated),
      show: ({ isolated }) =>
        isolated ? t("net.isolated") : <span class="is-failed">✕ {t("net.not_isolated")}</span>,
    },
    ...judged<SliceHealth>(
      [...SIGNAL, ...PACKETS, "throughput_mbps", "availability"],
      (slice) => slice[period.value],
      ({ slice }) => health.limits[slice],
    ),
  ];
  return (
    <Table title={t("net.slices_title")} columns={columns} rows={health.slices}>
      <Choices
        label={t("net.period")}
        options={[
          ["recent", t("net.recent")],
          ["today", t("calendar.today")],
        ]}
        value={period.value}
        onChoose={setter(period)}
      />
    </Table>
  );
}

function sessionColumns({ health, onOpen }: Props): Column<TrainHealth>[] {
  const links = NETWORKS.flatMap((id, i): Column<TrainHealth>[] => [
    {
      name: t("net.network", { id }),
      note: t("element.cell"),
      text: true,
      value: (train) => train.links[i]?.cell ?? null,
      show: ({ links }) =>
        links[i]?.silent ? <span class="is-failed">✕ {t("net.silent")}</span> : links[i]?.cell,
    },
    ...judged<TrainHealth>(SIGNAL, (train) => train.links[i] ?? {}, health.limits.link),
  ]);
  const rejected = ({ rejected }: TrainHealth) => Object.entries(rejected).filter(([, n]) => n);
  return [
    opener(t("net.train"), onOpen),
    {
      name: t("net.session"),
      text: true,
      value: (train) => t(train.in_session ? "net.registered" : "net.unregistered"),
    },
    ...links,
    {
      name: t("net.authority_age"),
      note: "≤ 5 s",
      value: (train) => train.authority_age_s,
      show: ({ authority_age_s: age_s }) =>
        age_s === null ? null : (
          <span class={age_s > 5 ? "beyond" : ""}>
            {age_s > 5 && "▲ "}
            {numberText(age_s, 1)}
          </span>
        ),
    },
    { name: t("net.peer"), note: t("net.peer_note"), value: (train) => train.peer },
    ...judged<TrainHealth>(
      ["availability"],
      ({ availability }) => ({ availability }),
      health.limits.service,
    ),
    {
      name: t("net.rejected"),
      note: t("net.rejected_note"),
      value: (train) => rejected(train).reduce((sum, [, count]) => sum + count, 0),
      show: (train) =>
        rejected(train)
          .map(([defect, count]) => `${term("defect", defect)} ${numberText(count)}`)
          .join(", ") || 0,
    },
  ];
}

export function TrainTable(props: Props) {
  const { health, onOpen } = props;
  const view = useSignal(-1);
  const today = (train: TrainHealth) => train.links[view.value]?.today ?? {};
  const columns =
    view.value < 0
      ? sessionColumns(props)
      : [
          opener<TrainHealth>(t("net.train"), onOpen),
          ...judged(
            [...SIGNAL, ...PACKETS, "throughput_mbps", ...MOBILITY],
            today,
            health.limits.link,
          ),
        ];
  return (
    <Table
      title={t("net.trains_title")}
      columns={columns}
      rows={health.trains}
      empty={t("net.no_trains")}
    >
      <Choices
        label={t("net.period")}
        options={[
          [-1, t("net.now")],
          ...NETWORKS.map((id, i) => [i, t("net.today_on", { id })] as const),
        ]}
        value={view.value}
        onChoose={setter(view)}
      />
    </Table>
  );
}
