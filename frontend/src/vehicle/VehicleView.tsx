import { useSignalEffect } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { TrainPicker } from "../cab/TrainPicker.tsx";
import { t } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import { activityText } from "../shared/wording.ts";
import { useFlag, useParameter } from "../ui/address.ts";
import { CheckField } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { addressOf } from "../ui/Views.tsx";
import { SystemPanel } from "./SystemPanel.tsx";
import { getStates, isAbnormal } from "./states.ts";
import "./vehicle.css";

const POLL_MS = 1000;

export function VehicleView({ desk, line }: ScreenProps) {
  const chosen = useParameter("train");
  const atFirst = useMemo(() => chosen.value && desk.selection.peek(), []);
  useSignalEffect(() => {
    const subject = desk.selection.value;
    if (subject !== atFirst && subject?.kind === "train") chosen.value = subject.id;
  });
  const trains = desk.feed.present.value?.trains ?? [];
  const first = useMemo(() => trains.find(({ trip }) => trip) ?? trains[0], [trains.length]);
  const train =
    trains.find(({ id }) => id === chosen.value) ?? trains.find(({ id }) => id === first?.id);
  if (!train) return <p class="blank muted">{t("app.loading")}</p>;
  const choose = (id: string) => {
    desk.selection.value = { kind: "train", id };
  };
  return (
    <main class="vehicle-view">
      <TrainPicker trains={trains} chosen={train.id} onChoose={choose} />
      <Systems desk={desk} line={line} train={train.id} doing={activityText(train)} />
    </main>
  );
}

function Systems({ desk, line, train, doing }: ScreenProps & { train: string; doing: string }) {
  const { twin, live } = desk.feed;
  const onlyAbnormal = useFlag("abnormal");
  const { value, lagging } = usePolled(() => getStates(twin, train), POLL_MS, train);
  const states = value?.train === train ? value : null;
  const rows = Object.values(states?.systems ?? {}).flat();
  const count = rows.filter(isAbnormal).length;
  const nextStop = rows.find(({ item }) => item === "next_stop")?.cells[0]?.value;
  const stale = lagging || !live.value;
  return (
    <div class={`column${stale ? " lagging" : ""}`}>
      <header class="toolbar">
        <h2>{train}</h2>
        <span class="muted">{doing}</span>
        <p class={`grow ${stale || count ? "caution" : "muted"}`} role="status">
          {stale
            ? t("assets.lagging")
            : states && t(count ? "vehicle.abnormal" : "vehicle.all_normal", { count })}
        </p>
        <CheckField label={t("vehicle.only_abnormal")} value={onlyAbnormal} />
        <a href={addressOf(twin, "/assets", { asset: `train:${train}` })}>{t("view.assets")}</a>
        <a href={addressOf(twin, "/cab", { train })}>{t("view.cab")}</a>
      </header>
      {!states && <p class="blank muted">{t("app.loading")}</p>}
      {states && (
        <div class="scroll">
          <div class="systems">
            {Object.entries(states.systems).map(([system, all]) => (
              <SystemPanel
                key={system}
                {...{ twin, line, system }}
                cars={states.cars}
                rows={onlyAbnormal.value ? all.filter(isAbnormal) : all}
                nextStop={nextStop ? String(nextStop) : undefined}
              />
            ))}
          </div>
        </div>
      )}
    </div>
  );
}
