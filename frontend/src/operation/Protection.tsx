import { middleSection } from "../dispatch/commands/in-force-day.ts";
import { liftOffer, weatherOffers } from "../dispatch/commands/installations.ts";
import { flip, give } from "../dispatch/commands/offer.ts";
import { plantText, sectorState } from "../dispatch/installations.ts";
import { t, term } from "../i18n/index.ts";
import type { Zone } from "../shared/frame.ts";
import { type Sector, sectorAt } from "../shared/line.ts";
import { sectorOf } from "../shared/linked.ts";
import { sectorSettings } from "../shared/settings.ts";
import {
  joined,
  noticeText,
  numberText,
  sectorText,
  subjectName,
  zoneText,
} from "../shared/wording.ts";
import { Actions, Cell, Panel, type Post, Table } from "./parts.tsx";

function Weather(post: Post) {
  const { weather, trains } = post.situation.frame;
  const count = trains.filter(({ special }) => special).length;
  return (
    <Panel
      title={t("operation.weather")}
      tools={<Actions {...post} subject={null} offers={weatherOffers(post.situation)} />}
    >
      <p>
        {term("sky", weather.sky)} · {t("operation.wind", { mps: numberText(weather.wind_mps, 1) })}{" "}
        {weather.special && <span class="caution">{t("operation.special", { count })}</span>}
      </p>
    </Panel>
  );
}

function ZoneRow({ zone, ...post }: Post & { zone: Zone }) {
  const { line } = post.situation;
  const sections = line.segments.flatMap((s) => (zone.segments.includes(s.id) ? s.section : []));
  const sectors = new Set(sections.flatMap((section) => sectorAt(line, section)?.id ?? []));
  const section = middleSection(line, zone);
  const offers = [
    ...(section ? [give({ kind: "camera.section", section })] : []),
    ...(zone.id == null ? [] : [liftOffer(zone.id)]),
  ];
  return (
    <tr>
      <th class="error">{zoneText(zone)}</th>
      <td>{subjectName(line, zone.cause, zone.subject)}</td>
      <td class="wide">{joined([...sectors].map((id) => sectorText(line, id)))}</td>
      <td>{t(zone.id == null ? "operation.ends_itself" : "operation.until_lifted")}</td>
      <td>
        <Actions {...post} subject={null} offers={offers} />
      </td>
    </tr>
  );
}

function SectorRow({ sector, ...post }: Post & { sector: Sector }) {
  const { line, frame } = post.situation;
  const { id } = sector;
  const { plant, notice } = sectorOf(frame, id);
  const [state, look] = sectorState(post.situation, sector);
  const offers = sectorSettings(frame, sector)
    .filter(({ kind, on }) => on || kind === "staff.switch" || kind === "weather.zone")
    .map(flip);
  return (
    <tr data-sector={id}>
      <th>{sectorText(line, id)}</th>
      <Cell reading={state ? [state, look] : [t("operation.usual"), "muted"]} />
      <td class="wide">
        {plantText(plant) ?? "–"}
        {notice && <p class="muted">{noticeText(line, notice)}</p>}
      </td>
      <td>
        <Actions {...post} subject={{ kind: "sector", id }} offers={offers} menu />
      </td>
    </tr>
  );
}

export function Protection(post: Post) {
  const { line, frame } = post.situation;
  // Fires and floods, then along the line, and then the depots.
  const rank = ({ id, stations: [first] }: Sector) => {
    const { fire, flood } = sectorOf(frame, id);
    if (fire || flood) return -1;
    return first ? line.stations.findIndex(({ id }) => id === first) : line.stations.length;
  };
  return (
    <>
      <Weather {...post} />
      <Panel title={t("operation.zones")}>
        {frame.zones.length === 0 ? (
          <p class="muted">{t("operation.no_zones")}</p>
        ) : (
          <Table columns={["argument.zone", "operation.for", "operation.where", "operation.ends"]}>
            {frame.zones.map((zone) => (
              <ZoneRow key={joined([zone.id, zone.cause, zone.subject])} {...post} zone={zone} />
            ))}
          </Table>
        )}
      </Panel>
      <Panel title={t("operation.sectors")}>
        <Table columns={["argument.sector", "train.state", "state.plant"]}>
          {line.sectors
            .toSorted((a, b) => rank(a) - rank(b))
            .map((sector) => (
              <SectorRow key={sector.id} {...post} sector={sector} />
            ))}
        </Table>
      </Panel>
    </>
  );
}
