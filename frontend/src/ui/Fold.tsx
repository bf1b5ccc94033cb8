import { t } from "../i18n/index.ts";
import type { AlarmGroup } from "../shared/alarms.ts";
import { setter } from "./Fields.tsx";
import { Icon } from "./Icon.tsx";

/** Opens the consequences of an alarm, and says if any are graver than it. */
export function Fold({ group, open }: { group: AlarmGroup; open: { value: boolean } }) {
  const { cause, root, consequences, level } = group;
  const count = consequences.length;
  if (count === 0) return null;
  return (
    <button
      type="button"
      class={`fold level-${level}`}
      aria-expanded={open.value}
      onClick={() => setter(open)(!open.value)}
    >
      {t(cause === root.id ? "alarms.consequences" : "alarms.same_cause", { count })}
      {level < root.level && (
        <span class="level">
          <Icon name={`level${level}`} />{" "}
          {t("alarms.graver", {
            level: t(`level.${level}`),
            count: consequences.filter((alarm) => alarm.level === level).length,
          })}
        </span>
      )}
    </button>
  );
}
