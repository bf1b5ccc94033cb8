import { type Key, t } from "../i18n/index.ts";
import { joined } from "../shared/wording.ts";
import { type Day, type Kind, type Optimisation, type Saving, USES } from "./api.ts";
import { figureText, shareText } from "./words.ts";
import "../network/table.css";

type Row = [name: string, value: (day: Day) => string];

export function wishesText({ wishes, demand }: Optimisation): string | null {
  const { least_dwell_s: dwell, margin_percent: margin, most_shift_s: shift, align } = wishes;
  return joined([
    demand || t("energy.generated"),
    dwell === null ? t("energy.dwell_kept") : t("energy.dwell_cut", { dwell }),
    t("energy.limits", { margin, shift }),
    t(align ? "energy.aligned" : "energy.not_aligned"),
  ]);
}

function runsWorse({ before, after }: Saving): boolean {
  const counts = ["emergency_brakes", "safety_violations", "left_behind"] as const;
  return (
    (after.punctuality ?? 0) < (before.punctuality ?? 0) ||
    counts.some((name) => after[name] > before[name])
  );
}

export function Verdict({ saving }: { saving: Saving }) {
  const { before, after, saved, saved_against_flat_out: flat, trips, trips_changed } = saving;
  if (saved <= 0) return <p class="verdict">{t("energy.no_gain")}</p>;
  const kwh = figureText(before.energy_kwh.drawn - after.energy_kwh.drawn);
  return (
    <>
      <p class="verdict">{t("energy.verdict", { share: shareText(saved), kwh })}</p>
      {flat !== null && <p>{t("energy.verdict_flat_out", { share: shareText(flat) })}</p>}
      <p>{t("energy.changed", { changed: trips_changed, trips })}</p>
      {runsWorse(saving) && <p class="caution">{t("energy.worse")}</p>}
    </>
  );
}

export function SavingTable({ saving }: { saving: Saving }) {
  const named: [Key, Day | null][] = [
    ["energy.flat_out", saving.flat_out],
    ["energy.before", saving.before],
    ["energy.after", saving.after],
  ];
  const days = named.flatMap(([name, day]) => (day ? [{ name, day }] : []));
  const kinds: Kind[] = ["drawn", ...USES, "regenerated", "burnt"];
  const rows: Row[] = [
    ...kinds.map(
      (kind): Row => [
        `${t(`energy_kind.${kind}`)}, kWh`,
        (day) => figureText(day.energy_kwh[kind]),
      ],
    ),
    [t("energy.regeneration_used"), (day) => shareText(day.regeneration_used)],
    [t("energy.per_km"), (day) => figureText(day.kwh_per_train_km, 2)],
    [t("energy.trips_completed"), (day) => figureText(day.trips_completed)],
    [t("indicator.punctuality"), (day) => shareText(day.punctuality)],
    [t("energy.mean_lateness"), (day) => figureText(day.mean_lateness_s, 1)],
    [t("energy.worst_lateness"), (day) => figureText(day.worst_lateness_s)],
    [t("energy.journey"), (day) => figureText(day.mean_journey_s)],
    [t("energy.left_behind"), (day) => figureText(day.left_behind)],
    [t("indicator.emergency_brakes"), (day) => figureText(day.emergency_brakes)],
    [t("indicator.violations"), (day) => figureText(day.safety_violations)],
  ];
  return (
    <table class="grid figures" aria-label={t("energy.measured")}>
      <thead>
        <tr>
          <th class="text">{t("energy.measured")}</th>
          {days.map(({ name }) => (
            <th key={name}>{t(name)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, value]) => (
          <tr key={name}>
            <td class="text">{name}</td>
            {days.map(({ name, day }) => (
              <td key={name}>{value(day)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
