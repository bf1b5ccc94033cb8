import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { LEVELS } from "../shared/alarms.ts";
import { get } from "../shared/api.ts";
import { useLoaded } from "../shared/loading.ts";
import { alarmText, nameOf } from "../shared/wording.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import type { Named, Order } from "./api.ts";
import { pathOf, type TabProps, write } from "./books.ts";
import { RemarkField } from "./parts.tsx";

interface Props extends TabProps {
  alarm?: string;
  onClose(): void;
}

/** Finds an asset by any words of its name. The first that matches is chosen. */
function AssetPicker({ twin, asset }: { twin: string; asset: { value: string } }) {
  const words = useSignal(asset.value);
  const q = words.value.trim();
  const found = useLoaded(() => (q ? get<Named[]>(pathOf(twin, "/assets", { q })) : null), [q]);
  useEffect(() => {
    asset.value = (found?.find(({ id }) => id === q) ?? found?.[0])?.id ?? "";
  }, [found]);
  const none = ["", found ? t("records.none") : "–"] as const;
  return (
    <div class="pair">
      <TextField
        type="search"
        label={t("upkeep.find_asset")}
        value={words}
        required
        maxLength={200}
      />
      <SelectField
        label={t("upkeep.asset")}
        value={asset}
        options={found?.length ? found.map((each) => [each.id, nameOf(each)] as const) : [none]}
      />
    </div>
  );
}

export function NewOrderDialog({ desk, line, alarm, showOrder, onClose, ...props }: Props) {
  const { twin, frame } = desk.feed;
  const raised = frame.peek()?.alarms.find(({ id }) => `${id}` === alarm);
  const asset = useSignal(alarm ? "" : props.asset.peek());
  const [title, text, priority] = [useSignal(""), useSignal(""), useSignal("")];
  const open = async () => {
    const order = await write<Order>(twin, "/orders", {
      alarm: alarm ? Number(alarm) : null,
      asset: asset.value,
      title: title.value,
      text: text.value,
      priority: Number(priority.value) || null,
    });
    showOrder(order.id);
  };
  return (
    <TaskDialog
      wide
      title={t("upkeep.new_order")}
      action={t("upkeep.open")}
      line={line}
      task={open}
      onClose={onClose}
    >
      {alarm ? (
        <p>
          {t("upkeep.for_alarm", { alarm })} {raised && alarmText(line, raised).detail}
        </p>
      ) : (
        <AssetPicker twin={twin} asset={asset} />
      )}
      <div class="pair">
        <TextField label={t("upkeep.title")} value={title} required={!alarm} maxLength={200} />
        <SelectField
          label={t("upkeep.priority")}
          value={priority}
          options={[
            ["", t(alarm ? "upkeep.as_alarm" : "level.3")],
            ...LEVELS.slice(0, alarm ? 3 : 2).map((n) => [`${n}`, t(`level.${n}`)] as const),
          ]}
        />
      </div>
      <RemarkField label={t("upkeep.description")} value={text} />
    </TaskDialog>
  );
}

/** Where the alarms page leads: to the alarm's order, or else to a new one. */
export function FromAlarm(props: Props) {
  const { desk, alarm, overview, showOrder, onClose } = props;
  const lacking = useSignal(false);
  useEffect(() => {
    const follow = ([order]: Order[]) => {
      if (order) showOrder(order.id);
      else if (overview.may_report) lacking.value = true;
      else desk.notice.value = () => t("upkeep.no_order");
    };
    void get<Order[]>(pathOf(desk.feed.twin, "/orders", { alarm, state: "any" }))
      .then(follow, (error) => desk.report(error))
      .then(() => lacking.value || onClose());
  }, [alarm]);
  return lacking.value ? <NewOrderDialog {...props} /> : null;
}
