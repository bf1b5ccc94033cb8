import { t, term } from "../i18n/index.ts";
import type { Line } from "../shared/line.ts";
import { argumentTexts, momentText, refusalText, twinTimeText } from "../shared/wording.ts";
import { Icon } from "../ui/Icon.tsx";
import type { Entry } from "./entry.ts";

export const HEADINGS = [
  "number",
  "time",
  "twin_time",
  "user",
  "command",
  "arguments",
  "result",
] as const;

/** The results that are not worth a colour. */
const ORDINARY = ["applied", "pending", "unconfirmed"];

export function Cells({ line, entry, today }: { line: Line; entry: Entry; today?: number }) {
  const { day, t: time, result, blocker, subject, confirmed_at } = entry;
  const given = argumentTexts(line, entry.arguments);
  return (
    <>
      <td class="muted">{entry.id}</td>
      <td>
        <time dateTime={entry.time}>{momentText(entry.time, "2-digit")}</time>
      </td>
      <td>{day === null || time === null ? "–" : twinTimeText({ day, t: time }, today)}</td>
      <td>
        {entry.user ?? t("log.calendar")}{" "}
        <span class="muted">{entry.role && term("role", entry.role)}</span>
      </td>
      <td>
        {term("command", entry.kind)}{" "}
        {entry.safety && <small class="tag">{t("log.two_steps")}</small>}
      </td>
      <td class="prose">
        {given.map(([name, value]) => (
          <span key={name} class="argument">
            <span class="muted">{name}</span> {value}{" "}
          </span>
        ))}
        {entry.kind === "train.drive" && entry.arguments.handle == null && t("log.handed_back")}
      </td>
      <td class="prose">
        {ORDINARY.includes(result) ? (
          term("result", result)
        ) : (
          <span class="caution">
            <Icon name="close" /> {term("result", result)}
          </span>
        )}
        {blocker &&
          ` · ${refusalText(line, { blocker, subject: subject ?? "", train: entry.train })}`}
        {confirmed_at && (
          <span class="muted">
            {" "}
            · {t("log.confirmed", { time: momentText(confirmed_at, "2-digit") })}
          </span>
        )}
      </td>
    </>
  );
}
