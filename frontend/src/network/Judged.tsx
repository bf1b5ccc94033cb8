import { t } from "../i18n/index.ts";
import { Icon } from "../ui/Icon.tsx";
import type { Limits, Measure } from "./api.ts";
import { breaks, limitText, unitOf, valueText } from "./measures.ts";

interface Props {
  measure: Measure;
  value: number | null;
  limits: Limits | undefined;
}

/** A figure, marked if it is beyond its limit. */
export function Judged({ measure, value, limits }: Props) {
  if (!breaks(measure, value, limits)) return <>{valueText(measure, value)}</>;
  const limit = `${limitText(measure, limits)} ${unitOf(measure)}`;
  return (
    <span class="beyond" title={t("net.beyond", { limit })}>
      <Icon name="level2" />
      {valueText(measure, value)}
    </span>
  );
}
