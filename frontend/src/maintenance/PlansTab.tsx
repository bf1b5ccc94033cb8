import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { joined, nameOf, numberText } from "../shared/wording.ts";
import { CheckField, SelectField, setter, TextField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Inspection, Order, Plan, TypeOfAsset } from "./api.ts";
import { pathOf, type TabProps, useBooks, useVersion, write } from "./books.ts";
import { NameFields, OrderLink, Table, useNames, Waiting } from "./parts.tsx";
import { intervalText, numberIn, twinMoment } from "./words.ts";

const POLL_MS = 10_000;

interface DialogProps extends TabProps {
  plan?: Plan;
  types: TypeOfAsset[];
  onClose(): void;
}

function PlanDialog({ desk, line, plan, types, onClose }: DialogProps) {
  const names = useNames(plan);
  const type = useSignal(plan?.asset_type ?? "train");
  const days = useSignal(`${plan?.every_days ?? ""}`);
  const cycles = useSignal(`${plan?.every_cycles ?? ""}`);
  const active = useSignal(plan?.active ?? true);
  const versioned = useVersion(plan?.version ?? 0);
  const counts = types.some((each) => each.type.id === type.value && each.counts_cycles);
  const save = () => {
    const terms = {
      ...names.values(),
      every_days: numberIn(t("upkeep.every_days"), days.value, false),
      every_cycles: counts ? numberIn(t("upkeep.every_cycles"), cycles.value) : null,
      active: active.value,
    };
    const { twin } = desk.feed;
    return plan
      ? versioned((version) => write(twin, `/plans/${plan.id}`, { ...terms, version }, "PUT"))
      : write(twin, "/plans", { ...terms, asset_type: type.value });
  };
  return (
    <TaskDialog
      title={t(plan ? "upkeep.edit_plan" : "upkeep.new_plan")}
      action={t("upkeep.save")}
      line={line}
      task={save}
      onClose={onClose}
    >
      <NameFields names={names} />
      {!plan && (
        <SelectField
          label={t("upkeep.asset_type")}
          value={type}
          options={types.map(({ type, assets }) => [type.id, `${nameOf(type)} (${assets})`])}
        />
      )}
      <div class="pair">
        <TextField label={t("upkeep.every_days")} value={days} />
        {counts && <TextField label={t("upkeep.every_cycles")} value={cycles} />}
      </div>
      <CheckField label={t("upkeep.plan_on")} value={active} />
    </TaskDialog>
  );
}

function Row({ next, plan, ...props }: TabProps & { next: Inspection; plan: Plan }) {
  const { desk, overview, showOrder } = props;
  const { every_days: days, every_cycles: cycles } = plan;
  const orderNow = () =>
    write<Order>(desk.feed.twin, "/orders", { plan: plan.id, asset: next.asset.id }).then(
      (order) => showOrder(order.id),
      (error) => desk.report(error),
    );
  const left = intervalText(
    days && Math.ceil(10 * (days - next.days)) / 10,
    cycles && cycles - next.cycles,
  );
  return (
    <tr>
      <td class="prose">
        {nameOf(next.asset)}
        <p class="muted">{nameOf(plan)}</p>
      </td>
      <td>
        <progress value={next.share} /> {numberText(Math.floor(100 * next.share))}%
      </td>
      <td class={next.share >= 1 ? "caution" : ""}>{next.share >= 1 ? t("upkeep.due") : left}</td>
      <td class="muted">{next.last_done ? twinMoment(next.last_done) : "–"}</td>
      <td>
        {next.order && <OrderLink id={next.order} onShow={showOrder} />}
        {!next.order && overview.may_report && (
          <button type="button" onClick={orderNow}>
            {t("upkeep.order_now")}
          </button>
        )}
      </td>
    </tr>
  );
}

function Upcoming({ plans, only, ...props }: TabProps & { plans: Plan[]; only?: number }) {
  const path = pathOf(props.desk.feed.twin, "/inspections", { plan: only });
  const { value: upcoming, refusal } = useBooks<Inspection[]>(path, POLL_MS);
  if (!upcoming) return <Waiting refusal={refusal} />;
  return (
    <Table
      label="upkeep_tab.inspections"
      headings={[
        "upkeep.asset",
        "upkeep.used_up",
        "upkeep.due_in",
        "upkeep.last_done",
        "upkeep.order",
      ]}
    >
      {upcoming.map((next) => {
        const plan = plans.find(({ id }) => id === next.plan);
        return (
          plan && <Row key={`${plan.id} ${next.asset.id}`} {...props} next={next} plan={plan} />
        );
      })}
    </Table>
  );
}

export function PlansTab(props: TabProps) {
  const { desk, overview } = props;
  const chosen = useSignal<number | undefined>(undefined);
  const dialog = useSignal<"new" | "edit" | null>(null);
  const path = pathOf(desk.feed.twin, "/plans");
  const { value, refusal } = useBooks<{ plans: Plan[]; types: TypeOfAsset[] }>(path, POLL_MS);
  if (!value) return <Waiting refusal={refusal} />;
  const { plans, types } = value;
  const about = (plan: Plan) => {
    const type = types.find(({ type }) => type.id === plan.asset_type);
    return joined([
      type && `${nameOf(type.type)} × ${type.assets}`,
      plan.active ? intervalText(plan.every_days, plan.every_cycles) : t("upkeep.plan_off"),
    ]);
  };
  return (
    <div class="split">
      <section class="panel listing">
        <div class="scroll">
          <Upcoming {...props} plans={plans} only={chosen.value} />
        </div>
      </section>
      <section class="panel listing">
        <header>
          <h2 class="grow">{t("upkeep.plans")}</h2>
          {overview.may_work && (
            <>
              <button type="button" disabled={!chosen.value} onClick={() => setter(dialog)("edit")}>
                {t("upkeep.edit")}
              </button>
              <button type="button" onClick={() => setter(dialog)("new")}>
                {t("upkeep.new_plan")}
              </button>
            </>
          )}
        </header>
        <div class="scroll cards">
          {plans.map((plan) => (
            <button
              key={plan.id}
              type="button"
              aria-current={plan.id === chosen.value}
              onClick={() => setter(chosen)(plan.id === chosen.value ? undefined : plan.id)}
            >
              <b>{nameOf(plan)}</b>
              <span class="muted">{about(plan)}</span>
            </button>
          ))}
        </div>
        <p class="hint muted">{t("upkeep.plans_assumed")}</p>
      </section>
      {dialog.value && (
        <PlanDialog
          {...props}
          plan={plans.find(({ id }) => dialog.value === "edit" && id === chosen.value)}
          types={types}
          onClose={() => setter(dialog)(null)}
        />
      )}
    </div>
  );
}
