import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { nameOf, numberText } from "../shared/wording.ts";
import { setter, TextField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Spare } from "./api.ts";
import { pathOf, type TabProps, useBooks, useVersion, write } from "./books.ts";
import { NameFields, RemarkField, Table, useNames, Waiting } from "./parts.tsx";
import { numberIn } from "./words.ts";

interface Props extends TabProps {
  spare?: Spare;
  onClose(): void;
}

function SpareDialog({ desk, line, spare, onClose }: Props) {
  const names = useNames(spare);
  const [code, quantity] = [useSignal(""), useSignal("0")];
  const minimum = useSignal(`${spare?.minimum ?? 0}`);
  const versioned = useVersion(spare?.version ?? 0);
  const save = () => {
    const { twin } = desk.feed;
    const terms = { ...names.values(), minimum: numberIn(t("upkeep.minimum"), minimum.value) ?? 0 };
    if (spare) {
      return versioned((version) =>
        write(twin, `/spares/${spare.id}`, { ...terms, version }, "PUT"),
      );
    }
    const stock = numberIn(t("upkeep.stock"), quantity.value) ?? 0;
    return write(twin, "/spares", { ...terms, code: code.value, quantity: stock });
  };
  return (
    <TaskDialog
      title={spare?.code ?? t("upkeep.new_spare")}
      action={t("upkeep.save")}
      line={line}
      task={save}
      onClose={onClose}
    >
      {!spare && <TextField label={t("upkeep.code")} value={code} required maxLength={200} />}
      <NameFields names={names} />
      <div class="pair">
        {!spare && <TextField label={t("upkeep.stock")} value={quantity} />}
        <TextField label={t("upkeep.minimum")} value={minimum} />
      </div>
    </TaskDialog>
  );
}

function MovementDialog({ desk, line, spare, onClose }: Props & { spare: Spare }) {
  const [change, reason] = [useSignal(""), useSignal("")];
  const move = () =>
    write(desk.feed.twin, `/spares/${spare.id}/movements`, {
      change: numberIn(t("upkeep.quantity"), change.value) ?? 0,
      reason: reason.value,
    });
  return (
    <TaskDialog
      title={t("upkeep.in_stock", { name: nameOf(spare), count: spare.quantity })}
      action={t("upkeep.move")}
      line={line}
      task={move}
      onClose={onClose}
    >
      <TextField label={t("upkeep.change")} value={change} required />
      <RemarkField label={t("upkeep.reason")} value={reason} required />
    </TaskDialog>
  );
}

export function SparesTab(props: TabProps) {
  const { desk, overview } = props;
  const dialog = useSignal<{ id?: number; moving?: boolean } | null>(null);
  const { value: spares, refusal } = useBooks<Spare[]>(pathOf(desk.feed.twin, "/spares"));
  if (!spares) return <Waiting refusal={refusal} />;
  const ask = setter(dialog);
  const chosen = spares.find(({ id }) => id === dialog.value?.id);
  const row = ({ id, code, quantity, minimum, ...names }: Spare) => (
    <tr key={id}>
      <td>{code}</td>
      <td class="prose widest">{nameOf(names)}</td>
      <td class={quantity < minimum ? "caution" : ""}>
        {numberText(quantity)} {quantity < minimum && t("upkeep.low")}
      </td>
      <td class="muted">{numberText(minimum)}</td>
      <td>
        {overview.may_work && (
          <>
            <button type="button" onClick={() => ask({ id, moving: true })}>
              {t("upkeep.move")}
            </button>{" "}
            <button type="button" onClick={() => ask({ id })}>
              {t("upkeep.edit")}
            </button>
          </>
        )}
      </td>
    </tr>
  );
  return (
    <section class="panel listing">
      <header>
        <p class="muted">{t("upkeep.spares_assumed")}</p>
        {overview.may_work && (
          <button type="button" onClick={() => ask({})}>
            {t("upkeep.new_spare")}
          </button>
        )}
      </header>
      <div class="scroll">
        <Table
          label="upkeep_tab.spares"
          headings={[
            "upkeep.code",
            "upkeep.name",
            "upkeep.stock",
            "upkeep.minimum",
            "upkeep.actions",
          ]}
        >
          {spares.map(row)}
        </Table>
      </div>
      {dialog.value?.moving && chosen ? (
        <MovementDialog {...props} spare={chosen} onClose={() => ask(null)} />
      ) : (
        dialog.value && <SpareDialog {...props} spare={chosen} onClose={() => ask(null)} />
      )}
    </section>
  );
}
