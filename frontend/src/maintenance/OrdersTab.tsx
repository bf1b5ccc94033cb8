import type { Signal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import { nameOf } from "../shared/wording.ts";
import { useFlag, useParameter } from "../ui/address.ts";
import { CheckField, SelectField, setter, TextField } from "../ui/Fields.tsx";
import { Level } from "../ui/Level.tsx";
import { Pager, usePages } from "../ui/Pager.tsx";
import { ORIGINS, type Order, UNFINISHED } from "./api.ts";
import { pathOf, type TabProps, useBooks } from "./books.ts";
import { FromAlarm, NewOrderDialog } from "./NewOrder.tsx";
import { OrderPanel } from "./OrderPanel.tsx";
import { Narrowed, OrderLink, Table, Waiting } from "./parts.tsx";
import { orderTitle, twinMoment } from "./words.ts";

const STATES = [...UNFINISHED, "closed", "cancelled"] as const;

function Row({ order, chosen, line, showOrder }: TabProps & { order: Order; chosen: boolean }) {
  return (
    <tr aria-selected={chosen} onClick={() => showOrder(order.id)}>
      <td>
        <OrderLink id={order.id} onShow={showOrder} />
      </td>
      <td>
        <Level level={order.priority} />
      </td>
      <td class="prose">
        {orderTitle(line, order)}
        {order.alarms > 1 && <span class="muted"> × {order.alarms}</span>}
        {order.alarm_active && <span class="caution"> · {t("upkeep.alarm_active")}</span>}
        <p class="muted">{order.asset && nameOf(order.asset)}</p>
      </td>
      <td>{t(`order_origin.${order.origin}`)}</td>
      <td class={order.state === "open" ? "caution" : ""}>
        {t(`order_state.${order.state}`)}
        <p class="muted">{order.assignee}</p>
      </td>
      <td class="muted">{twinMoment(order.opened)}</td>
    </tr>
  );
}

export function OrdersTab({ chosen, ...props }: TabProps & { chosen: Signal<string> }) {
  const { desk, overview, asset } = props;
  const state = useParameter("state", [...STATES, "any"]);
  const origin = useParameter("origin", ORIGINS);
  const words = useParameter("q");
  const mine = useFlag("mine");
  const adding = useFlag("new");
  const alarm = useParameter("alarm");
  const query = {
    state: state.value,
    origin: origin.value,
    asset: asset.value,
    q: words.value,
    assignee: mine.value ? desk.feed.me.value?.name : "",
  };
  const pages = usePages(query);
  const path = pathOf(desk.feed.twin, "/orders", { ...query, ...pages.page });
  const { value: orders, refusal } = useBooks<Order[]>(path);
  const any = t("records.any");
  return (
    <>
      <div class="filters">
        <SelectField
          label={t("upkeep.state")}
          value={state}
          options={[
            ["", t("upkeep.unfinished")],
            ...STATES.map((name) => [name, t(`order_state.${name}`)] as const),
            ["any", any],
          ]}
        />
        <SelectField
          label={t("upkeep.origin")}
          value={origin}
          options={[
            ["", any],
            ...ORIGINS.map((name) => [name, t(`order_origin.${name}`)] as const),
          ]}
        />
        <TextField type="search" label={t("records.search")} maxLength={200} value={words} />
        <Narrowed asset={asset} />
        {overview.may_work && <CheckField label={t("upkeep.mine")} value={mine} />}
        {overview.may_report && (
          <button type="button" class="primary" onClick={() => setter(adding)(true)}>
            {t("upkeep.new_order")}
          </button>
        )}
      </div>
      <div class="split">
        <section class="panel listing">
          <div class="scroll">
            {orders ? (
              <Table
                label="upkeep_tab.orders"
                headings={[
                  "upkeep.order",
                  "upkeep.priority",
                  "upkeep.what",
                  "upkeep.origin",
                  "upkeep.state",
                  "upkeep.opened",
                ]}
              >
                {pages.shown(orders).map((order) => (
                  <Row
                    key={order.id}
                    {...props}
                    order={order}
                    chosen={`${order.id}` === chosen.value}
                  />
                ))}
              </Table>
            ) : (
              <Waiting refusal={refusal} />
            )}
          </div>
          <Pager pages={pages} rows={orders} />
        </section>
        <section class="panel order" aria-label={t("upkeep.order")}>
          {/^\d+$/.test(chosen.value) ? (
            <OrderPanel key={chosen.value} {...props} id={Number(chosen.value)} />
          ) : (
            <p class="blank muted">{t("upkeep.choose_order")}</p>
          )}
        </section>
      </div>
      {adding.value && overview.may_report && (
        <NewOrderDialog {...props} onClose={() => setter(adding)(false)} />
      )}
      {alarm.value && (
        <FromAlarm {...props} alarm={alarm.value} onClose={() => setter(alarm)("")} />
      )}
    </>
  );
}
