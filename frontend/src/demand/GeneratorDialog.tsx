import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { t } from "../i18n/index.ts";
import type { Pattern } from "../shared/passengers.ts";
import { nameOf } from "../shared/wording.ts";
import { SelectField, TextField } from "../ui/Fields.tsx";
import { TaskDialog } from "../ui/TaskDialog.tsx";
import { numberIn, periodIn, timeIn, timeText } from "./entries.ts";
import type { Study } from "./study.ts";

/** The server leaves these out: twin/demand.py. */
const USUAL = {
  tide: 0.5,
  peaks: [8 * 3600, 18 * 3600],
  peak_width_s: 4300,
  peak_ratio: 3.5,
  from_s: 6 * 3600,
  until_s: 23 * 3600,
};

export function GeneratorDialog({ study, start }: { study: Study; start: Pattern }) {
  const { line } = study;
  const { weights, ...form } = useMemo(() => {
    const given = { ...USUAL, ...start };
    return {
      name: signal(""),
      passengers: signal(String(given.passengers)),
      from: signal(timeText(given.from_s)),
      until: signal(timeText(given.until_s)),
      peaks: signal(given.peaks.map(timeText).join(", ")),
      ratio: signal(String(given.peak_ratio)),
      width: signal(String(Math.round(given.peak_width_s / 60))),
      centre: signal(given.centre ?? ""),
      tide: signal(String(Math.round(given.tide * 100))),
      weights: line.stations.map(
        (station) => [station, signal(String(given.weights?.[station.id] ?? 1))] as const,
      ),
    };
  }, []);
  const generate = async () => {
    const peaks = form.peaks.value.split(/[\s,;，；、]+/).filter(Boolean);
    const pattern: Pattern = {
      passengers: numberIn(t("demand.in_a_day"), form.passengers.value, 1, 1e8),
      ...periodIn(form.from.value, form.until.value),
      peaks: peaks.map((text) => timeIn("demand.peaks", text)),
      peak_ratio: numberIn(t("demand.peak_ratio"), form.ratio.value, 1, 100),
      peak_width_s: Math.round(60 * numberIn(t("demand.peak_width"), form.width.value, 5, 1440)),
      centre: form.centre.value || null,
      tide: numberIn(t("demand.tide"), form.tide.value, 0, 100) / 100,
      weights: Object.fromEntries(
        weights.map(([station, { value }]) => [
          station.id,
          numberIn(nameOf(station), value, 0, 1e6),
        ]),
      ),
    };
    await study.adopt(await study.api.generate(form.name.value, pattern));
  };
  const centres = line.stations.map((station) => [station.id, nameOf(station)] as const);
  return (
    <TaskDialog
      title={t("demand.generate")}
      action={t("demand.store")}
      line={line}
      wide
      task={generate}
      onClose={study.close}
    >
      <div class="fields">
        <TextField label={t("draft.name")} value={form.name} maxLength={100} required />
        <TextField label={t("demand.in_a_day")} value={form.passengers} />
        <TextField label={t("demand.from")} value={form.from} required />
        <TextField label={t("demand.until")} value={form.until} required />
      </div>
      <div class="fields">
        <TextField label={t("demand.peaks")} value={form.peaks} />
        <TextField label={t("demand.peak_ratio")} value={form.ratio} />
        <TextField label={t("demand.peak_width")} value={form.width} />
      </div>
      <div class="fields">
        <SelectField
          label={t("demand.centre")}
          value={form.centre}
          options={[["", t("demand.middle")], ...centres]}
        />
        <TextField label={t("demand.tide")} value={form.tide} />
      </div>
      <p class="muted">{t("demand.weights")}</p>
      <div class="weights">
        {weights.map(([station, value]) => (
          <TextField key={station.id} label={nameOf(station)} value={value} />
        ))}
      </div>
    </TaskDialog>
  );
}
