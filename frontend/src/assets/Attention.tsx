import { t, term } from "../i18n/index.ts";
import { joined, leftText } from "../shared/wording.ts";
import type { RegisterProps } from "./AssetsView.tsx";
import { ownStates } from "./register.ts";
import { State } from "./State.tsx";
import { assetName } from "./words.ts";

interface Props extends RegisterProps {
  /** An id from the address that the register lacks. */
  unknown: string;
  onChoose(id: string): void;
}

/** While no asset is chosen: those that have failed, and then those nearest to their limit. */
export function Attention({ line, register, condition, unknown, onChoose }: Props) {
  const warnings = condition.warnings.toSorted((a, b) => b.share - a.share);
  const states = [...ownStates({ ...condition, warnings })];
  return (
    <section class="panel listing" aria-label={t("assets.attention")}>
      <header>
        <h2>{t("assets.attention")}</h2>
      </header>
      {unknown && (
        <p class="hint error" role="alert">
          {t("assets.unknown", { asset: unknown })}
        </p>
      )}
      <ul class="scroll cards">
        {states.map(([id, state]) => {
          const warning = warnings.find(({ asset }) => asset === id);
          const names = register.chain(id).map((asset) => assetName(line, asset));
          return (
            <li key={id}>
              <button type="button" onClick={() => onChoose(id)}>
                <strong>
                  <State state={state} /> {names.at(-1)}
                </strong>
                <span class="muted">
                  {joined([
                    names[0],
                    warning && term("quantity", warning.quantity),
                    warning && leftText(warning),
                  ])}
                </span>
              </button>
            </li>
          );
        })}
        {!states.length && <li class="blank">{t("assets.all_sound")}</li>}
      </ul>
      <p class="hint muted">{t("assets.choose")}</p>
    </section>
  );
}
