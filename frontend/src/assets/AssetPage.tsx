import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { language, t, term } from "../i18n/index.ts";
import { usePolled } from "../network/polling.ts";
import type { Feed } from "../shared/feed.ts";
import { joined, leftText, numberText } from "../shared/wording.ts";
import type { Link } from "../ui/alarm-links.ts";
import { Chart } from "../ui/Chart.tsx";
import { Choices } from "../ui/Choices.tsx";
import { Facts } from "../ui/Facts.tsx";
import { setter } from "../ui/Fields.tsx";
import { type Fact, unusual } from "../ui/fact.ts";
import { addressOf } from "../ui/Views.tsx";
import type { RegisterProps } from "./AssetsView.tsx";
import { type Asset, type Dossier, getDossier, type Series } from "./api.ts";
import { AssetCommands } from "./dialogs.tsx";
import { trendFigure } from "./figures.ts";
import { History } from "./History.tsx";
import { State } from "./State.tsx";
import { assetName, sinceStartText } from "./words.ts";

const POLL_MS = 5000;
const PERIODS_H = [
  [24, "assets.day"],
  [7 * 24, "assets.week"],
  [30 * 24, "assets.month"],
] as const;

export interface AssetProps extends RegisterProps {
  asset: Asset;
  onChoose(id: string): void;
}

export function AssetPage(props: AssetProps) {
  const { desk, line, register, condition, asset, onChoose } = props;
  const hours = useSignal<number>(24);
  const { value: dossier } = usePolled(
    () => getDossier(desk.feed.twin, asset.id, hours.value),
    POLL_MS,
    JSON.stringify([hours.value, condition.failed, condition.warnings, condition.software]),
  );
  const name = assetName(line, asset);
  return (
    <article class="column asset-page" aria-label={name}>
      <section class="panel summary">
        <nav class="muted" aria-label={t("assets.place")}>
          <button type="button" onClick={() => onChoose("")}>
            {t("assets.register")}
          </button>
          {register.chain(asset.parent).map((holder) => (
            <button key={holder.id} type="button" onClick={() => onChoose(holder.id)}>
              {assetName(line, holder)}
            </button>
          ))}
        </nav>
        <header>
          <h2>{name}</h2>
          <State state={register.states(condition).get(asset.id)} />
        </header>
        <Facts facts={factsOf(props, dossier)} />
        <div class="toolbar">
          {linksOf(desk.feed, asset).map(([text, address]) => (
            <a key={text} href={address}>
              {t(text)}
            </a>
          ))}
          <span class="grow" />
          <AssetCommands {...props} />
        </div>
      </section>
      {dossier?.series.map((series, index) => (
        <Trend key={series.quantity} series={series} hours={index ? null : hours} />
      ))}
      {dossier && <History {...props} dossier={dossier} />}
    </article>
  );
}

/** A sandbox has no work orders. */
function linksOf({ twin, isSandbox }: Feed, { id, subsystem, place }: Asset): Link[] {
  const orders = (query: Record<string, string>) => addressOf(twin, "/maintenance", query);
  const links: Link[] = [["assets.show_3d", addressOf(twin, "", { asset: id })]];
  if (place.train)
    links.push(["view.vehicle", addressOf(twin, "/vehicle", { train: place.train })]);
  if (isSandbox.value) return links;
  links.push(["assets.orders", orders({ asset: id })]);
  if (subsystem) links.push(["assets.new_order", orders({ asset: id, new: "1" })]);
  return links;
}

function factsOf({ asset, condition }: AssetProps, dossier: Dossier | null): Fact[] {
  const { car, segment, offset_m = 0, site } = asset.place;
  const spot = site ?? (segment && `${segment} + ${numberText(offset_m)} m`);
  const fails_s = condition.wearing[asset.id];
  return unusual(
    ["assets.id", asset.id],
    ["assets.subsystem", asset.subsystem && term("subsystem", asset.subsystem)],
    ["assets.place", car ? t("assets.car", { car }) : spot],
    ["assets.software", condition.software[asset.id] ?? asset.software],
    ["assets.cycles", dossier?.cycles != null && numberText(dossier.cycles)],
    ["assets.wearing", fails_s && t("assets.fails_at", { time: sinceStartText(fails_s) })],
  );
}

function Trend({ series, hours }: { series: Series; hours: { value: number } | null }) {
  const { quantity, unit, values, times_s, warning } = series;
  const figure = useMemo(() => trendFigure(series), [series, language.value]);
  const last = values.at(-1);
  const latest = last !== undefined && `${numberText(last, unit === "m" ? 2 : 1)} ${unit}`;
  return (
    <Chart
      title={term("quantity", quantity)}
      figure={figure}
      empty={!latest && t("assets.no_readings")}
    >
      <span class={`grow ${warning ? "caution" : "muted"}`}>
        {joined([
          latest && `${latest} (${sinceStartText(times_s.at(-1) ?? 0)})`,
          warning && (leftText(warning) ?? t("assets.high")),
        ])}
      </span>
      {hours && (
        <Choices
          label={t("assets.period")}
          options={PERIODS_H.map(([value, text]) => [value as number, t(text)] as const)}
          value={hours.value}
          onChoose={setter(hours)}
        />
      )}
    </Chart>
  );
}
