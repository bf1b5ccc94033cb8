import { useEffect } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { LEVELS, levelToSound, splitShelved } from "../shared/alarms.ts";
import type { Desk } from "../shared/desk.ts";
import { Icon } from "./Icon.tsx";
import { blocked, mute, muted, play } from "./sound.ts";
import { addressOf } from "./Views.tsx";
import "./alarms.css";

/**
 * It goes by the wall clock's seconds, so that the windows of one desk sound together. During a
 * replay, it is still the present's alarms that sound.
 */
function startSounding(desk: Desk): () => void {
  let heard: Set<number> | undefined;
  let second = 0;
  return desk.feed.present.subscribe((frame) => {
    const now = Math.floor(Date.now() / 1000);
    if (!frame || now === second) return;
    second = now;
    const active = new Set(frame.alarms.map(({ id }) => id));
    const level = levelToSound(frame.alarms, heard ?? active, now, desk.may("alarm.acknowledge"));
    heard = active;
    if (level) play(`level${level}`);
  });
}

/** On every page: how many alarms there are of each level, their sound, and its switch. */
export function Annunciator({ desk }: { desk: Desk }) {
  useEffect(() => startSounding(desk), []);
  const { shown } = splitShelved(desk.feed.frame.value?.alarms ?? []);
  const waiting = blocked.value && !muted.value;
  return (
    <div class="annunciator">
      {LEVELS.map((level) => {
        const alarms = shown.filter((alarm) => alarm.level === level);
        const fresh = alarms.filter((alarm) => !alarm.acknowledged).length;
        const name = t("alarms.count", { level: t(`level.${level}`), count: alarms.length, fresh });
        return (
          <a
            key={level}
            class={`${alarms.length ? `level-${level}` : ""}${fresh ? " fresh" : ""}`}
            href={addressOf(desk.feed.twin, "/alarms", { level: String(level) })}
            aria-label={name}
            title={name}
          >
            <Icon name={`level${level}`} /> {alarms.length}
          </a>
        );
      })}
      <button
        type="button"
        class={waiting ? "caution" : ""}
        aria-label={t("alarms.mute")}
        aria-pressed={muted.value}
        title={t(waiting ? "alarms.sound_blocked" : muted.value ? "alarms.muted" : "alarms.mute")}
        onClick={() => waiting || mute(!muted.value)}
      >
        <Icon name={muted.value || waiting ? "muted" : "sound"} />
      </button>
    </div>
  );
}
