import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { momentText, nameOf } from "../shared/wording.ts";
import { SelectField, setter, TextField } from "../ui/Fields.tsx";
import { Pager, usePages } from "../ui/Pager.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { type Entry, UNFINISHED } from "./api.ts";
import { pathOf, type TabProps, useBooks, write } from "./books.ts";
import { OrderLink, RemarkField, Table, Waiting } from "./parts.tsx";
import { entryText, twinMoment } from "./words.ts";

/** What was typed stays until it has been stored. */
export function NoteForm({ desk, order }: { desk: Desk; order?: number }) {
  const text = useSignal("");
  const busy = useSignal(false);
  const add = async (event: Event) => {
    event.preventDefault();
    busy.value = true;
    try {
      await write(desk.feed.twin, "/log", { text: text.value, order });
      text.value = "";
    } catch (error) {
      desk.report(error);
    }
    busy.value = false;
  };
  return (
    <form class="filters note" onSubmit={add}>
      <TextField label={t("order_step.note")} value={text} maxLength={2000} />
      <button type="submit" disabled={busy.value || !text.value.trim()}>
        {t("upkeep.add_note")}
      </button>
    </form>
  );
}

function EntryWords({ entry, showOrder }: { entry: Entry; showOrder(id: number): void }) {
  return (
    <>
      {entryText(entry)}
      {entry.details.orders?.map((id) => (
        <OrderLink key={id} id={id} onShow={showOrder} />
      ))}
      {entry.text && <p class="written">{entry.text}</p>}
    </>
  );
}

/** Those that nobody has accepted yet. */
export function Handovers({ desk, overview, showOrder }: TabProps) {
  const accept = (id: number) =>
    write(desk.feed.twin, `/handovers/${id}/accept`).catch((error) => desk.report(error));
  return (
    <>
      {overview.handovers.map((entry) => (
        <section key={entry.id} class="panel toolbar pinned">
          <div class="grow">
            {entry.user} · <EntryWords entry={entry} showOrder={showOrder} />
          </div>
          {entry.details.to === desk.feed.me.value?.name && (
            <button type="button" class="primary" onClick={() => accept(entry.id)}>
              {t("upkeep.take_over")}
            </button>
          )}
        </section>
      ))}
    </>
  );
}

function HandoverDialog({ desk, line, overview, onClose }: TabProps & { onClose(): void }) {
  const others = overview.workers.filter((name) => name !== desk.feed.me.value?.name);
  const [to, text] = [useSignal(others[0] ?? ""), useSignal("")];
  const count = UNFINISHED.reduce((sum, state) => sum + overview.orders[state], 0);
  return (
    <TaskDialog
      title={t("upkeep.hand_over")}
      action={t("upkeep.hand_over")}
      line={line}
      task={() => write(desk.feed.twin, "/handovers", { to: to.value, text: text.value })}
      onClose={onClose}
    >
      <SelectField label={t("upkeep.relief")} value={to} options={others.map((w) => [w, w])} />
      <RemarkField label={t("upkeep.handover_text")} value={text} />
      <p class="muted">
        {others.length ? t("upkeep.handover_hint", { count }) : t("upkeep.alone")}
      </p>
    </TaskDialog>
  );
}

export function LogTab(props: TabProps) {
  const { desk, overview, showOrder } = props;
  const [step, words, handing] = [useSignal(""), useSignal(""), useSignal(false)];
  const query = { step: step.value, q: words.value };
  const pages = usePages(query);
  const path = pathOf(desk.feed.twin, "/log", { ...query, ...pages.page });
  const { value: entries, refusal } = useBooks<Entry[]>(path);
  return (
    <>
      <div class="filters">
        <SelectField
          label={t("upkeep.entries")}
          value={step}
          options={[
            ["", t("records.any")],
            ["note,handover,takeover", t("upkeep.by_staff")],
            ["stock", t("upkeep_tab.spares")],
          ]}
        />
        <TextField type="search" label={t("records.search")} maxLength={200} value={words} />
        {overview.may_report && <NoteForm desk={desk} />}
        {overview.may_work && (
          <button type="button" class="primary" onClick={() => setter(handing)(true)}>
            {t("upkeep.hand_over")}
          </button>
        )}
      </div>
      <section class="panel listing">
        <div class="scroll">
          {entries ? (
            <Table
              label="upkeep_tab.log"
              headings={[
                "upkeep.twin_time",
                "upkeep.wall_time",
                "upkeep.user",
                "upkeep.order",
                "upkeep.what",
              ]}
            >
              {pages.shown(entries).map((entry) => (
                <tr key={entry.id}>
                  <td>{twinMoment(entry.at)}</td>
                  <td class="muted">{momentText(entry.time, "2-digit")}</td>
                  <td>{entry.user ?? "–"}</td>
                  <td>
                    {entry.order && <OrderLink id={entry.order} onShow={showOrder} />}{" "}
                    {entry.asset && nameOf(entry.asset)}
                  </td>
                  <td class="prose widest">
                    <EntryWords entry={entry} showOrder={showOrder} />
                  </td>
                </tr>
              ))}
            </Table>
          ) : (
            <Waiting refusal={refusal} />
          )}
        </div>
        <Pager pages={pages} rows={entries} />
      </section>
      {handing.value && <HandoverDialog {...props} onClose={() => setter(handing)(false)} />}
    </>
  );
}
