/** Reliability by subsystem and the most frequent faults, for all time or for a report. */

import { useComputed } from "@preact/signals";
import { type Key, t, term } from "../i18n/index.ts";
import { joined, nameOf, numberText } from "../shared/wording.ts";
import { useDesk } from "../ui/desk-context.ts";
import type { Estimate, Figures, Ranked, SubsystemFigures } from "./api.ts";
import { pathOf, type TabProps, useBooks } from "./books.ts";
import { Narrowed, Table, Waiting } from "./parts.tsx";
import { hoursText, shareText } from "./words.ts";

export const SLOW_POLL_MS = 15_000;
const LOOKS = { met: "met", missed: "error", undecided: "muted" };

interface EstimateProps {
  estimate: Estimate;
  text(value: number): string;
  sign: "≥" | "≤";
}

function Judged({ estimate, text, sign }: EstimateProps) {
  const { value, low, high, limit, verdict } = estimate;
  const bounds =
    low !== null && (high === null ? `> ${text(low)}` : `${text(low)} – ${text(high)}`);
  return (
    <>
      <p>
        {value === null ? <span class="muted">{t("upkeep.too_few")}</span> : <b>{text(value)}</b>}
        {bounds && <span class="muted"> ({bounds})</span>}
      </p>
      {limit !== null && verdict && (
        <p class={LOOKS[verdict]}>
          {t("upkeep.limit", { limit: `${sign} ${text(limit)}` })} ·{" "}
          {t(`upkeep_verdict.${verdict}`)}
        </p>
      )}
    </>
  );
}

function SubsystemRow({ row }: { row: SubsystemFigures }) {
  const { units, tally, mtbf_h, hours_to_prove } = row;
  const toProve = mtbf_h.verdict === "undecided" && hours_to_prove;
  return (
    <tr>
      <td>{term("subsystem", row.subsystem)}</td>
      <td>{numberText(units)}</td>
      <td>{numberText(tally.exposure_h)}</td>
      <td>
        {tally.failures}
        {tally.unrepaired > 0 && (
          <p class="caution">{t("upkeep.unrepaired", { count: tally.unrepaired })}</p>
        )}
      </td>
      <td>
        <Judged estimate={mtbf_h} text={hoursText} sign="≥" />
        {toProve ? (
          <p class="muted">
            {t("upkeep.to_prove", { days: numberText(Math.ceil(toProve / units / 24)) })}
          </p>
        ) : null}
      </td>
      <td>
        <Judged estimate={row.mttr_h} text={hoursText} sign="≤" />
      </td>
      <td>
        <Judged estimate={row.availability} text={shareText} sign="≥" />
      </td>
    </tr>
  );
}

function Ranking({ name, rows }: { name: Key; rows: Ranked[] }) {
  return (
    <section class="panel">
      <Table label={name} headings={[name, "upkeep.faults", "upkeep.lasted"]}>
        {rows.map(({ what, faults, hours }) => (
          <tr key={what.id}>
            <td class="prose">{nameOf(what)}</td>
            <td>
              <progress max={rows[0]?.faults} value={faults} /> {faults}
            </td>
            <td class="muted">{hoursText(hours)}</td>
          </tr>
        ))}
      </Table>
    </section>
  );
}

/** One `asset` says nothing about the whole system. */
export function FiguresView({ figures, asset }: { figures: Figures; asset: boolean }) {
  const { feed } = useDesk();
  const shadow = useComputed(() => Boolean(feed.frame.value?.shadow)).value;
  if (!figures.ran_h && !figures.faults) {
    return <p class="panel blank muted">{t(shadow ? "upkeep.shadow" : "upkeep.not_run")}</p>;
  }
  const ran = t("upkeep.ran", { hours: hoursText(figures.ran_h) });
  return (
    <>
      <section class="panel whole">
        {!asset && (
          <div>
            <h3>{t("upkeep.system")}</h3>
            <Judged estimate={figures.availability} text={shareText} sign="≥" />
          </div>
        )}
        <p>{joined([ran, t("upkeep.fault_count", { count: figures.faults })])}</p>
      </section>
      <section class="panel">
        <Table
          label="upkeep_tab.reliability"
          headings={[
            "upkeep.subsystem",
            "upkeep.units",
            "upkeep.unit_hours",
            "upkeep.failures",
            "upkeep.mtbf",
            "upkeep.mttr",
            "upkeep.availability",
          ]}
        >
          {figures.subsystems.map((row) => (
            <SubsystemRow key={row.subsystem} row={row} />
          ))}
        </Table>
        <p class="hint muted">{t("upkeep.method")}</p>
      </section>
      <h3>{t("upkeep.frequent")}</h3>
      <div class="abreast">
        <Ranking name="upkeep.asset_type" rows={figures.by_type} />
        <Ranking name="upkeep.asset" rows={figures.by_device} />
        <Ranking name="upkeep.place" rows={figures.by_place} />
      </div>
    </>
  );
}

export function ReliabilityTab({ desk, asset }: TabProps) {
  const path = pathOf(desk.feed.twin, "/reliability", { asset: asset.value });
  const { value: figures, refusal } = useBooks<Figures>(path, SLOW_POLL_MS);
  return (
    <div class="sheet">
      {asset.value && (
        <div class="filters">
          <Narrowed asset={asset} />
        </div>
      )}
      {figures ? (
        <FiguresView figures={figures} asset={Boolean(asset.value)} />
      ) : (
        <Waiting refusal={refusal} />
      )}
    </div>
  );
}
