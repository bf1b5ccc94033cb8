import { type Signal, useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { planApi } from "../plan/api.ts";
import type { Line } from "../shared/line.ts";
import { useLoaded } from "../shared/loading.ts";
import { CheckField, type Options, SelectField, setter } from "../ui/Fields.tsx";
import { energyApi, type NewOptimisation } from "./api.ts";

interface Props {
  twin: string;
  line: Line;
  onStart(wish: NewOptimisation): Promise<void>;
}

interface AmountProps {
  label: string;
  value: Signal<string>;
  min: number;
  max: number;
  step?: number;
  disabled?: boolean;
}

function Amount({ label, value, ...limits }: AmountProps) {
  return (
    <label class="field">
      {label}
      <input
        type="number"
        required
        value={value.value}
        onInput={(event) => setter(value)(event.currentTarget.value)}
        {...limits}
      />
    </label>
  );
}

export function SavingForm({ twin, line, onStart }: Props) {
  const plans = planApi(line.id, twin);
  const drafts = useLoaded(plans.drafts, [line.id]) ?? [];
  const demands = useLoaded(energyApi(line.id).demands, [line.id]) ?? [];
  const [draft, demand] = [useSignal(""), useSignal("")];
  const [dwell, margin, shift] = [useSignal("25"), useSignal("3"), useSignal("30")];
  const [cutting, align, flatOut] = [useSignal(true), useSignal(true), useSignal(false)];
  const sending = useSignal(false);
  const options = (first: string, named: { id: number; name: string }[]): Options => [
    ["", first],
    ...named.map(({ id, name }) => [`${id}`, name] as const),
  ];
  const running = useLoaded(plans.running, [twin]);
  const submit = async (event: Event) => {
    event.preventDefault();
    sending.value = true;
    await onStart({
      ...(draft.value ? { timetable: Number(draft.value) } : { revision: running?.revision }),
      demand: Number(demand.value) || undefined,
      wishes: {
        least_dwell_s: cutting.value ? Number(dwell.value) : null,
        margin_percent: Number(margin.value),
        most_shift_s: Number(shift.value),
        align: align.value,
      },
      flat_out: flatOut.value,
    });
    sending.value = false;
  };
  return (
    <form onSubmit={submit}>
      <div class="fields">
        <SelectField
          label={t("energy.base")}
          value={draft}
          options={options(t("energy.running_timetable"), drafts)}
        />
        <SelectField
          label={t("energy.demand")}
          value={demand}
          options={options(t("energy.generated"), demands)}
        />
      </div>
      <div class="fields">
        <Amount
          label={t("energy.least_dwell")}
          value={dwell}
          min={0}
          max={600}
          disabled={!cutting.value}
        />
        <Amount label={t("energy.margin")} value={margin} min={0} max={50} step={0.1} />
        <Amount label={t("energy.most_shift")} value={shift} min={1} max={60} />
      </div>
      <CheckField label={t("energy.cut_dwell")} value={cutting} />
      <CheckField label={t("energy.align")} value={align} />
      <CheckField label={t("energy.against_flat_out")} value={flatOut} />
      <button type="submit" class="primary" disabled={sending.value || !(draft.value || running)}>
        {t("energy.start")}
      </button>
    </form>
  );
}
