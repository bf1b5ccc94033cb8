import { t, term } from "../i18n/index.ts";
import { alarmText, joined, twinTimeText } from "../shared/wording.ts";
import { Level } from "../ui/Level.tsx";
import type { AssetProps } from "./AssetPage.tsx";
import type { Dossier } from "./api.ts";
import { assetName } from "./words.ts";

/** The faults, repairs and alarms of an asset and of all in it, newest first. */
export function History({ line, register, asset, dossier }: AssetProps & { dossier: Dossier }) {
  const events = dossier.events.map(({ id, day, t: time, kind, params }) => {
    const other = params.asset !== asset.id && register.byId.get(params.asset);
    const text = joined([term("asset_event", kind, params), other && assetName(line, other)]);
    return { key: `event ${id}`, day, t: time, level: null, text };
  });
  const alarms = dossier.alarms.map((alarm) => {
    const { id, day, t: time, level, cleared } = alarm;
    const { title, detail } = alarmText(line, alarm);
    const ended = cleared && t("assets.cleared", { time: twinTimeText(cleared, day) });
    return { key: `alarm ${id}`, day, t: time, level, text: joined([title, detail, ended]) };
  });
  const entries = [...alarms, ...events].sort((a, b) => b.day - a.day || b.t - a.t);
  return (
    <section class="panel history" aria-label={t("assets.history")}>
      <h2>{t("assets.history")}</h2>
      {!entries.length && <p class="muted">{t("assets.no_history")}</p>}
      <ul>
        {entries.map((entry) => (
          <li key={entry.key}>
            <span class="muted">{twinTimeText(entry)}</span>
            <span>
              {entry.level && <Level level={entry.level} />} {entry.text}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}
