import { useSignal } from "@preact/signals";
import { t } from "../i18n/index.ts";
import type { Desk } from "../shared/desk.ts";
import { clockText, parseClock } from "../shared/time.ts";
import { Choices } from "./Choices.tsx";
import { Dialog } from "./Dialog.tsx";
import { Icon } from "./Icon.tsx";

const SPEEDS = [1, 2, 5, 10, 30, 60].map((speed) => [speed, `${speed}×`] as const);

function JumpDialog({ desk, onClose }: { desk: Desk; onClose(): void }) {
  const text = useSignal("");
  const invalid = useSignal(false);
  const player = desk.feed.replay.value;
  const jump = () => {
    const time = parseClock(text.value);
    invalid.value = time === null;
    if (time === null) return false;
    void (player ? player.seek({ t: time }) : desk.send({ kind: "clock.jump", t: time }));
    return true;
  };
  return (
    <Dialog
      title={t(player ? "replay.go_to_title" : "clock.jump_title")}
      action={t(player ? "replay.go" : "clock.jump")}
      look="primary"
      onConfirm={jump}
      onClose={onClose}
    >
      <label class="field">
        {t("clock.jump_time")}
        <input
          placeholder="17:30"
          value={text.value}
          aria-invalid={invalid.value}
          onInput={(event) => {
            text.value = event.currentTarget.value;
          }}
        />
      </label>
      {invalid.value && (
        <p class="error" role="alert">
          {t("clock.jump_invalid")}
        </p>
      )}
      <p class="muted">{t(player ? "replay.go_to_hint" : "clock.jump_hint")}</p>
    </Dialog>
  );
}

export function Clock({ desk }: { desk: Desk }) {
  const asking = useSignal(false);
  const frame = desk.feed.frame.value;
  if (!frame) return null;
  const { speed, paused, jumping } = frame.clock;
  const past = desk.feed.replay.value !== null;
  const disabled = !desk.feed.live.value;
  const toggle = paused ? "clock.resume" : "clock.pause";
  const state = jumping ? t("clock.jumping") : paused ? t("clock.paused") : `${speed}×`;
  return (
    <section class={past ? "clock past" : "clock"} aria-label={t("clock.title")}>
      <time>{clockText(frame.t)}</time>
      <p class="muted">
        <span>{t("clock.day", { day: frame.day + 1 })}</span>
        <span class={paused || jumping ? "caution" : ""}>{state}</span>
      </p>
      {desk.may(toggle) && (
        <button
          type="button"
          aria-label={t(toggle)}
          title={t(toggle)}
          disabled={disabled}
          onClick={() => desk.send({ kind: toggle })}
        >
          <Icon name={paused ? "play" : "pause"} />
        </button>
      )}
      {desk.may("clock.speed") && (
        <Choices
          label={t("clock.speed")}
          options={SPEEDS}
          value={speed}
          disabled={disabled}
          onChoose={(speed) => desk.send({ kind: "clock.speed", speed })}
        />
      )}
      {(past || (desk.may("clock.jump") && !frame.sandbox?.drill)) && (
        <button
          type="button"
          disabled={disabled}
          onClick={() => {
            asking.value = true;
          }}
        >
          {t(past ? "replay.go_to" : "clock.jump")}
        </button>
      )}
      {asking.value && (
        <JumpDialog
          desk={desk}
          onClose={() => {
            asking.value = false;
          }}
        />
      )}
    </section>
  );
}
