import { type Signal, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { t } from "../i18n/index.ts";
import { nameOf } from "../shared/wording.ts";
import { CheckField, Select, SelectField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Order, Spare } from "./api.ts";
import { pathOf, type TabProps, useBooks, useVersion, write } from "./books.ts";
import { RemarkField } from "./parts.tsx";
import { useTrainsOut } from "./TrainsOut.tsx";
import { numberIn } from "./words.ts";

interface Props extends TabProps {
  order: Order;
  onClose(): void;
}

interface StepProps extends Props {
  step: "assign" | "close" | "cancel";
  fields(): object;
  children: ComponentChildren;
  after?(): unknown;
}

function StepDialog({ desk, line, order, step, fields, after, children, onClose }: StepProps) {
  const versioned = useVersion(order.version);
  const take = async () => {
    const body = { step, ...fields() };
    const route = `/orders/${order.id}/steps`;
    await versioned((version) => write(desk.feed.twin, route, { ...body, version }));
    after?.();
  };
  const action = t(`upkeep.${step}`);
  return (
    <TaskDialog
      title={`${action} · #${order.id}`}
      action={action}
      look={step === "cancel" ? "danger" : "primary"}
      line={line}
      task={take}
      onClose={onClose}
    >
      {children}
    </TaskDialog>
  );
}

export function AssignDialog(props: Props) {
  const { workers } = props.overview;
  const to = useSignal(props.desk.feed.me.value?.name ?? "");
  return (
    <StepDialog {...props} step="assign" fields={() => ({ to: to.value })}>
      <SelectField label={t("upkeep.assignee")} value={to} options={workers.map((w) => [w, w])} />
    </StepDialog>
  );
}

export function CancelDialog(props: Props) {
  const reason = useSignal("");
  return (
    <StepDialog {...props} step="cancel" fields={() => ({ reason: reason.value })}>
      <RemarkField label={t("upkeep.reason")} value={reason} required />
      {props.order.origin === "inspection" && <p class="muted">{t("upkeep.put_off")}</p>}
    </StepDialog>
  );
}

/** `used` holds what has been typed as each chosen part's quantity, by its id. */
function SparesField({ twin, used }: { twin: string; used: Signal<Record<string, string>> }) {
  const stock = useBooks<Spare[]>(pathOf(twin, "/spares")).value ?? [];
  const set = (id: number | string, quantity: string) => {
    used.value = { ...used.value, [id]: quantity };
  };
  const text = (spare: Spare) =>
    t("upkeep.in_stock", { name: nameOf(spare), count: spare.quantity });
  const offered = stock.filter(({ id, quantity }) => quantity > 0 && !(id in used.value));
  return (
    <div class="field">
      {t("upkeep.spares_used")}
      {stock
        .filter(({ id }) => id in used.value)
        .map((spare) => (
          <label key={spare.id} class="used">
            {text(spare)}
            <input
              type="number"
              min={0}
              max={spare.quantity}
              value={used.value[spare.id]}
              onInput={(event) => set(spare.id, event.currentTarget.value)}
            />
          </label>
        ))}
      <Select
        label={t("upkeep.add_used")}
        value=""
        options={[["", t("upkeep.add_used")], ...offered.map((s) => [`${s.id}`, text(s)] as const)]}
        onChoose={(id) => set(id, "1")}
      />
    </div>
  );
}

export function CloseDialog(props: Props) {
  const { desk, order } = props;
  const { twin } = desk.feed;
  const [cause, remedy] = [useSignal(order.cause), useSignal(order.remedy)];
  const used = useSignal<Record<string, string>>({});
  const despite = useSignal(false);
  const giveBack = useSignal(false);
  const out = useTrainsOut(desk).find((train) => train === order.train);
  const inspection = order.origin === "inspection";
  const fields = () => ({
    cause: cause.value,
    remedy: remedy.value,
    despite_alarm: despite.value,
    spares: Object.entries(used.value)
      .map(([id, text]) => ({ spare: Number(id), quantity: numberIn(t("upkeep.quantity"), text) }))
      .filter(({ quantity }) => quantity),
  });
  const after = () =>
    out && giveBack.value && desk.send({ kind: "train.maintenance", train: out, on: false });
  return (
    <StepDialog {...props} step="close" fields={fields} after={after}>
      <RemarkField
        label={t(inspection ? "upkeep.findings" : "upkeep.cause")}
        value={cause}
        required={!inspection}
      />
      <RemarkField label={t("upkeep.remedy")} value={remedy} required />
      <SparesField twin={twin} used={used} />
      {order.alarm_active && <CheckField label={t("upkeep.despite")} value={despite} />}
      {out && <CheckField label={t("upkeep.give_back", { train: out })} value={giveBack} />}
    </StepDialog>
  );
}
