import { useEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { type Driver, NOTCH } from "./driver.ts";
import { handleText } from "./status.ts";

/** By the key's place, so that they work under a Chinese input method too. */
const KEYS: Record<string, (handle: number) => number> = {
  ArrowUp: (handle) => handle + NOTCH,
  KeyW: (handle) => handle + NOTCH,
  ArrowDown: (handle) => handle - NOTCH,
  KeyS: (handle) => handle - NOTCH,
  KeyN: () => 0,
  KeyB: () => -1,
};
const STOPS = [1, 0.5, 0, -0.5, -1];

/** The master controller. Its keys work wherever the focus is, except in a dialog or a field. */
export function Handle({ driver, disabled }: { driver: Driver; disabled: boolean }) {
  const lever = useRef<HTMLInputElement>(null);
  useEffect(() => lever.current?.focus(), []);
  useEffect(() => {
    const press = (event: KeyboardEvent) => {
      const move = KEYS[event.code];
      const field = (event.target as Element).closest("dialog, input, select");
      if (!move || disabled || event.ctrlKey || event.metaKey || event.altKey) return;
      if (field && field !== lever.current) return;
      event.preventDefault();
      driver.move(move(driver.handle.value));
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, [disabled]);
  const handle = driver.handle.value;
  return (
    <fieldset class="handle" disabled={disabled}>
      <input
        ref={lever}
        type="range"
        aria-label={t("argument.handle")}
        aria-valuetext={handleText(handle)}
        aria-orientation="vertical"
        min={-1}
        max={1}
        step={NOTCH}
        value={handle}
        onInput={(event) => driver.move(event.currentTarget.valueAsNumber)}
      />
      <div>
        {STOPS.map((stop) => (
          <button
            key={stop}
            type="button"
            aria-pressed={stop === handle}
            onClick={() => driver.move(stop)}
          >
            {handleText(stop)}
          </button>
        ))}
      </div>
      <p class="muted">{t("cab.keys")}</p>
    </fieldset>
  );
}
