/** The results that the user may see: their own, or everybody's. */

import { language, t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { said } from "../sandbox/scenario.ts";
import { get } from "../shared/api.ts";
import type { Desk } from "../shared/desk.ts";
import { download } from "../shared/download.ts";
import { momentText } from "../shared/wording.ts";
import { useParameter } from "../ui/address.ts";
import { Select, setter } from "../ui/Fields.tsx";
import { Pager, usePages } from "../ui/Pager.tsx";
import { addressOf } from "../ui/Views.tsx";
import { Headings } from "../ui/VirtualTable.tsx";
import { Panel } from "./Panel.tsx";
import { Outcome } from "./Score.tsx";
import { useAccounts } from "./SeatFields.tsx";
import type { Result } from "./session.ts";
import { rolesText } from "./words.ts";
import "../ui/records.css";

const POLL_MS = 5000;
const HEADINGS = ["ended", "trainee", "drill", "roles", "score", "instructor", "comment"] as const;

function Row({ twin, result }: { twin: string; result: Result }) {
  return (
    <tr>
      <td>{momentText(result.ended_at)}</td>
      <td>
        {result.trainee} {!result.attended && <span class="caution">{t("training.absent")}</span>}
      </td>
      <td class="prose">
        <a href={addressOf(twin, "/training", { session: `${result.session}` })}>
          {said(result.title)}
        </a>{" "}
        <span class="muted">
          {result.rewinds > 0 && t("training.rewound", { count: result.rewinds })}
        </span>
      </td>
      <td class="prose">{rolesText(result.roles)}</td>
      <td class="prose">
        <Outcome tally={result} />
      </td>
      <td>{result.instructor}</td>
      <td class="prose">{result.comment}</td>
    </tr>
  );
}

export function Results({ desk, staff }: { desk: Desk; staff: boolean }) {
  const [trainee, accounts] = [useParameter("trainee"), useAccounts(staff)];
  const query = { trainee: trainee.value };
  const [pages, search] = [usePages(query), `${new URLSearchParams(query)}`];
  const { before, limit } = pages.page;
  const path = `training/results?${search}&limit=${limit}${before ? `&before=${before}` : ""}`;
  const { value: results, lagging } = usePolled(() => get<Result[]>(path), POLL_MS, path);
  const shown = pages.shown(results);
  const save = (form: string) =>
    download(`training/results/file?${search}&form=${form}&language=${language.value}`).catch(
      (error) => desk.report(error),
    );
  const tools = (
    <>
      {staff && (
        <Select
          label={t("training.trainee")}
          options={[["", t("training.everybody")], ...accounts.map((n) => [n, n] as const)]}
          value={trainee.value}
          onChoose={setter(trainee)}
        />
      )}
      {["xlsx", "csv"].map((form) => (
        <button key={form} type="button" disabled={!shown.length} onClick={() => save(form)}>
          {t("training.export", { form: form.toUpperCase() })}
        </button>
      ))}
    </>
  );
  return (
    <Panel title={t(staff ? "training.results" : "training.own_results")} tools={tools}>
      {shown.length === 0 ? (
        <p class="blank muted">{t(results ? "training.no_results" : "app.loading")}</p>
      ) : (
        <table class="drill-table">
          <Headings names={HEADINGS.map((name) => t(`training.${name}`))} />
          <tbody>
            {shown.map((result) => (
              <Row key={result.id} twin={desk.feed.twin} result={result} />
            ))}
          </tbody>
        </table>
      )}
      {shown.length > 0 && <Pager pages={pages} rows={results} failed={lagging} />}
    </Panel>
  );
}
