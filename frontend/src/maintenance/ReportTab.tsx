import { useLayoutEffect } from "preact/hooks";
import { type Key, language, t } from "../i18n/index.ts";
import { download } from "../shared/download.ts";
import { joined, nameOf, numberText } from "../shared/wording.ts";
import { useParameter } from "../ui/address.ts";
import { Choices } from "../ui/Choices.tsx";
import { setter, TextField } from "../ui/Fields.tsx";
import { LENGTHS, type Report } from "./api.ts";
import { pathOf, type TabProps, useBooks } from "./books.ts";
import { FiguresView, SLOW_POLL_MS } from "./Figures.tsx";
import { Narrowed, Table, Waiting } from "./parts.tsx";
import { twinMoment } from "./words.ts";

const DAY_MS = 86_400_000;

function dayAfter(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** A table of plain cells, whose first column names each row. */
function Counts({ headings, rows }: { headings: [Key, ...Key[]]; rows: (string | number)[][] }) {
  return (
    <section class="panel">
      <Table label={headings[0]} headings={headings}>
        {rows.map((cells) => (
          <tr key={cells[0]}>
            {headings.map((heading, column) => (
              <td key={heading}>{cells[column]}</td>
            ))}
          </tr>
        ))}
      </Table>
    </section>
  );
}

function ReportView({ report }: { report: Report }) {
  const { length, first, last } = report.period;
  const parts = report.parts.filter((p) => p.ran_h || p.orders_opened || p.orders_closed);
  return (
    <>
      <header>
        <h1>
          {t(`report_title.${length}`)} · {first === last ? first : `${first} – ${last}`}
        </h1>
        <p class="muted">
          {joined([
            nameOf(report.line),
            report.asset && nameOf(report.asset),
            t("upkeep.made_at", { time: twinMoment(report.made_at) }),
          ])}
        </p>
      </header>
      <FiguresView figures={report.figures} asset={Boolean(report.asset)} />
      <h3>{t("upkeep.work")}</h3>
      <div class="abreast">
        <Counts
          headings={[
            "upkeep.origin",
            "upkeep.opened",
            "order_state.closed",
            "order_state.cancelled",
            "upkeep.left_open",
          ]}
          rows={report.work.map(({ origin, opened, closed, cancelled, left_open }) => [
            t(`order_origin.${origin}`),
            opened,
            closed,
            cancelled,
            left_open,
          ])}
        />
        <Counts
          headings={["upkeep.spares_used", "upkeep.quantity"]}
          rows={report.spares.map(({ spare, quantity }) => [
            `${spare.id} ${nameOf(spare)}`,
            quantity,
          ])}
        />
      </div>
      {parts.length > 0 && (
        <Counts
          headings={[
            "upkeep.period",
            "upkeep.hours_run",
            "upkeep.faults",
            "upkeep.opened",
            "order_state.closed",
          ]}
          rows={parts.map(({ name, ran_h, faults, orders_opened, orders_closed }) => [
            name,
            numberText(ran_h, 1),
            faults,
            orders_opened,
            orders_closed,
          ])}
        />
      )}
    </>
  );
}

export function ReportTab({ desk, asset, overview }: TabProps) {
  const { twin } = desk.feed;
  const length = useParameter("length", LENGTHS);
  const date = useParameter("date");
  useLayoutEffect(() => setter(date)(date.value || overview.now.slice(0, 10)), []);
  const query = {
    length: length.value || "day",
    date: date.value,
    asset: asset.value,
  };
  const { value: report, refusal } = useBooks<Report>(pathOf(twin, "/report", query), SLOW_POLL_MS);
  const turn = (edge: "first" | "last", days: number) => () =>
    report && setter(date)(dayAfter(report.period[edge], days));
  const save = () =>
    download(
      pathOf(twin, "/report.xlsx", { ...query, language: language.value.slice(0, 2) }),
    ).catch((error) => desk.report(error));
  return (
    <>
      <div class="filters">
        <Choices
          label={t("upkeep.period")}
          options={LENGTHS.map((name) => [name, t(`report_length.${name}`)] as const)}
          value={query.length}
          onChoose={setter(length)}
        />
        <button type="button" onClick={turn("first", -1)}>
          {t("upkeep.earlier")}
        </button>
        <TextField type="date" label={t("upkeep.date")} value={date} />
        <button type="button" onClick={turn("last", 1)}>
          {t("upkeep.later")}
        </button>
        <Narrowed asset={asset} />
        <span class="grow" />
        <button type="button" onClick={() => print()}>
          {t("upkeep.print")}
        </button>
        <button type="button" onClick={save}>
          {t("upkeep.download")}
        </button>
      </div>
      <article class="sheet">
        {report ? <ReportView report={report} /> : <Waiting refusal={refusal} />}
      </article>
    </>
  );
}
