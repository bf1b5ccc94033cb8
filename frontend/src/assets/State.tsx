import { term } from "../i18n/index.ts";
import { Icon } from "../ui/Icon.tsx";
import type { Health } from "./api.ts";

const LOOKS = { sound: "muted", warning: "caution", failed: "error" };

/** An asset's state as a word and a colour, with a shape unless it is sound. */
export function State({ state = "sound" }: { state?: Health }) {
  return (
    <span class={LOOKS[state]}>
      {state !== "sound" && <Icon name={state === "failed" ? "level1" : "level3"} />}{" "}
      {term("asset_state", state)}
    </span>
  );
}
