import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { type Key, t, term } from "../i18n/index.ts";
import { alarmText, joined, momentText, nameOf } from "../shared/wording.ts";
import { Facts } from "../ui/Facts.tsx";
import { setter } from "../ui/Fields.tsx";
import type { Fact } from "../ui/fact.ts";
import { Level } from "../ui/Level.tsx";
import { addressOf } from "../ui/Views.tsx";
import type { Entry, Order, OrderDetails } from "./api.ts";
import { pathOf, type TabProps, useBooks, write } from "./books.ts";
import { NoteForm } from "./LogTab.tsx";
import { Waiting } from "./parts.tsx";
import { AssignDialog, CancelDialog, CloseDialog } from "./StepDialogs.tsx";
import { TrainSwitch } from "./TrainsOut.tsx";
import { entryText, orderTitle, twinMoment } from "./words.ts";

const DIALOGS = { assign: AssignDialog, close: CloseDialog, cancel: CancelDialog };

function Actions({ order, ...props }: TabProps & { order: Order }) {
  const { desk } = props;
  const dialog = useSignal<keyof typeof DIALOGS | null>(null);
  const Dialog = dialog.value && DIALOGS[dialog.value];
  const me = desk.feed.me.value;
  const own = !order.assignee || order.assignee === me?.name || me?.role === "admin";
  const working = order.state === "working";
  const post = (route: string, body?: object) => {
    desk.notice.value = null;
    write(desk.feed.twin, `/orders/${order.id}/${route}`, body).catch((e) => desk.report(e));
  };
  const button = (name: Key, act: () => void, look?: string) => (
    <button type="button" class={look} onClick={act}>
      {t(name)}
    </button>
  );
  const start = () => post("steps", { step: "start", version: order.version });
  const ask = (name: keyof typeof DIALOGS) => () => setter(dialog)(name);
  const mayRepair = own && working && order.asset && desk.may("asset.repair");
  return (
    <>
      {!order.finished && (
        <div class="toolbar">
          {own && !working && button("upkeep.start", start, "primary")}
          {mayRepair &&
            button("upkeep.repair", () => post("repair"), order.alarm_active ? "primary" : "")}
          {own &&
            working &&
            button("upkeep.close", ask("close"), order.alarm_active ? "" : "primary")}
          {button("upkeep.assign", ask("assign"))}
          {button("upkeep.cancel", ask("cancel"))}
          {order.train && <TrainSwitch desk={desk} train={order.train} />}
        </div>
      )}
      {Dialog && <Dialog {...props} order={order} onClose={() => setter(dialog)(null)} />}
    </>
  );
}

function factsOf(order: Order): Fact[] {
  const spares = order.spares.map(({ spare, quantity }) => `${nameOf(spare)} × ${quantity}`);
  const facts: Fact[] = [
    ["upkeep.state", t(`order_state.${order.state}`)],
    ["upkeep.assignee", order.assignee],
    ["upkeep.origin", t(`order_origin.${order.origin}`)],
    ["upkeep.place", order.place && nameOf(order.place)],
    [order.state === "cancelled" ? "upkeep.reason" : "upkeep.cause", order.cause],
    ["upkeep.remedy", order.remedy],
    ["upkeep.spares_used", joined(spares, ", ")],
  ];
  return facts.filter(([, value]) => value);
}

function Steps({ steps }: { steps: Entry[] }) {
  return (
    <ul class="steps" aria-label={t("upkeep.steps")}>
      {steps.map((entry) => (
        <li key={entry.id}>
          <p>{entryText(entry)}</p>
          {entry.text && <p class="written">{entry.text}</p>}
          <p class="muted">
            {joined([
              entry.user,
              twinMoment(entry.at),
              t("upkeep.by_wall", { time: momentText(entry.time) }),
            ])}
          </p>
        </li>
      ))}
    </ul>
  );
}

export function OrderPanel({ id, ...props }: TabProps & { id: number }) {
  const { desk, line, overview } = props;
  const { twin } = desk.feed;
  const { value: order, refusal } = useBooks<OrderDetails>(pathOf(twin, `/orders/${id}`));
  const heading = useRef<HTMLElement>(null);
  // On a phone it lies below the list.
  useEffect(
    () => void heading.current?.parentElement?.scrollIntoView({ block: "nearest" }),
    [order?.id],
  );
  if (!order) return <Waiting refusal={refusal} />;
  const { asset, alarm } = order;
  return (
    <>
      <header ref={heading}>
        <h3>
          #{id} {orderTitle(line, order)}
        </h3>
        <Level level={order.priority} />
      </header>
      {asset && (
        <p class="toolbar">
          <a class="grow" href={addressOf(twin, "/assets", { asset: asset.id })}>
            {nameOf(asset)}
          </a>
          <a href={addressOf(twin, "/maintenance", { asset: asset.id, state: "any" })}>
            {t("upkeep.its_orders")}
          </a>
        </p>
      )}
      {alarm && (
        <div>
          <p class={order.alarm_active ? "caution" : ""}>
            {t(order.alarm_active ? "upkeep.alarm_active" : "order_step.alarm_ended")} ·{" "}
            {alarmText(line, alarm).detail}
          </p>
          {order.alarm_active && <p class="muted">{term("advice", alarm.code)}</p>}
        </div>
      )}
      <Facts facts={factsOf(order)} />
      {overview.may_work && <Actions {...props} order={order} />}
      {overview.may_report && <NoteForm desk={desk} order={id} />}
      <Steps steps={order.steps} />
    </>
  );
}
