import { t, term } from "../i18n/index.ts";
import { get } from "../shared/api.ts";
import { type Line, tablesPath } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { NETWORKS, THIN, UNUSABLE } from "../shared/radio.ts";
import { nameOf, numberText } from "../shared/wording.ts";
import type { PlanningReport, Stretch } from "./api.ts";
import { type Column, Table } from "./Table.tsx";
import { percentText } from "./words.ts";

type Hole = PlanningReport["holes"][number];
type Failure = PlanningReport["failures"][number];

function length_m(stretches: Stretch[]): number {
  return stretches.reduce((sum, { from_m, to_m }) => sum + to_m - from_m, 0);
}

function spanText(stretches: Stretch[]): string {
  const kms = stretches.flatMap(({ from_km, to_km }) => [from_km, to_km]);
  return [Math.min(...kms), Math.max(...kms)].map((km) => numberText(km, 2)).join(" – ");
}

function metres<T>(name: string, value: (row: T) => number): Column<T> {
  return { name, note: "m", value, show: (row) => numberText(value(row)) };
}

export function ReportTab({ twin, line }: { twin: string; line: Line }) {
  const report = useLoaded(
    () => get<PlanningReport>(`${tablesPath(twin, line)}/network/report`),
    [twin],
  );
  if (!report) return <p class="blank muted">{t("app.loading")}</p>;
  const stopping = report.failures.filter(({ stops_trains }) => stops_trains.length);
  const weakening = report.failures.filter((f) => !f.stops_trains.length && f.unprotected_m);
  const blind = report.holes.filter(({ network }) => network === "both");
  const element: Column<Failure>[] = [
    { name: t("net.element"), text: true, value: ({ element }) => element },
    { name: t("report.kind"), text: true, value: ({ kind }) => term("element", kind) },
  ];
  const unprotected = metres<Failure>(t("report.unprotected"), (f) => f.unprotected_m);
  const holes: Column<Hole>[] = [
    {
      name: t("element.network"),
      text: true,
      value: ({ network: id }) => (id === "both" ? t("net.both") : t("net.network", { id })),
    },
    {
      name: t("train.state"),
      text: true,
      value: ({ severity }) => t(severity === "thin" ? "radio.thin" : "net.unusable"),
    },
    { name: t("report.beam"), text: true, value: ({ stretch }) => stretch.segment },
    { name: t("report.where"), note: "km", value: ({ stretch }) => spanText([stretch]) },
    metres(t("report.length"), ({ stretch }) => length_m([stretch])),
  ];
  const harmless = report.failures.length - stopping.length - weakening.length;
  return (
    <div class="report">
      <section class="panel summary">
        <header class="toolbar">
          <h2 class="grow">{t("report.title", { line: nameOf(line) })}</h2>
          <button type="button" onClick={() => print()}>
            {t("report.print")}
          </button>
        </header>
        <p class={blind.length || stopping.length ? "verdict error" : "verdict"}>
          {blind.length || stopping.length
            ? t("report.unsound", { holes: blind.length, failures: stopping.length })
            : t("report.sound")}
        </p>
        <p>
          {NETWORKS.map((id) =>
            t("report.covered", { id, share: percentText(report.covered[id], 2) }),
          ).join(" ")}{" "}
          {t("report.failures", {
            all: report.failures.length,
            weakening: weakening.length,
            harmless,
          })}
        </p>
        <p class="muted">
          {t("report.method", {
            km: numberText(report.track_m / 1000, 1),
            step: report.step_m,
            thin: `${THIN.rsrp_dbm} dBm / ${THIN.sinr_db} dB`,
            unusable: `${UNUSABLE.rsrp_dbm} dBm / ${UNUSABLE.sinr_db} dB`,
          })}
        </p>
      </section>
      <Table
        title={t("report.holes")}
        columns={holes}
        rows={report.holes}
        empty={t("report.none")}
      />
      <Table
        title={t("report.stopping")}
        columns={[
          ...element,
          { name: t("report.where"), note: "km", value: (f) => spanText(f.stops_trains) },
          metres<Failure>(t("report.unserved"), (f) => length_m(f.stops_trains)),
          unprotected,
        ]}
        rows={stopping}
        empty={t("report.none")}
      />
      <Table
        title={t("report.weakening")}
        columns={[
          ...element,
          unprotected,
          {
            name: t("report.share"),
            value: (f) => f.unprotected_m,
            show: (f) => percentText(f.unprotected_m / report.track_m, 1),
          },
        ]}
        rows={weakening}
        empty={t("report.none")}
      />
    </div>
  );
}
