import { t } from "../i18n/index.ts";
import type { Alarm } from "../shared/frame.ts";
import { Icon } from "./Icon.tsx";
import "./alarms.css";

/** An alarm's level as a shape, a word and a colour. */
export function Level({ level }: { level: Alarm["level"] }) {
  return (
    <span class={`level level-${level}`}>
      <Icon name={`level${level}`} /> {t(`level.${level}`)}
    </span>
  );
}
