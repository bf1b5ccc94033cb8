import { useComputed } from "@preact/signals";
import { codesOf, t, term } from "../i18n/index.ts";
import { withStationIds } from "../shared/wording.ts";
import { useFlag, useParameter } from "../ui/address.ts";
import { CheckField, SelectField, TextField } from "../ui/Fields.tsx";
import { RecordTable } from "../ui/RecordTable.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { Cells, HEADINGS } from "./Cells.tsx";
import type { Entry } from "./entry.ts";
import "./log.css";

/** The family also has the sender's messages, whose keys have no second dot. */
const KINDS = codesOf("command").filter((kind) => kind.includes("."));

/** A time typed in the reader's zone, for the server. */
function instant(local: string): string | undefined {
  return new Date(local).toJSON() ?? undefined;
}

export function LogView({ desk, line }: ScreenProps) {
  const words = useParameter("q");
  const user = useParameter("user");
  const kind = useParameter("kind", KINDS);
  const result = useParameter("result", codesOf("result"));
  const since = useParameter("since");
  const until = useParameter("until");
  const safety = useFlag("safety");
  const driving = useFlag("driving");
  const today = useComputed(() => desk.feed.frame.value?.day).value;
  const options = (family: "command" | "result", codes: string[]) => [
    ["", t("records.any")] as const,
    ...codes.map((code) => [code, term(family, code)] as const),
  ];
  const query = {
    q: withStationIds(line, words.value),
    user: user.value.trim(),
    kind: kind.value,
    result: result.value,
    since: instant(since.value),
    until: instant(until.value),
    safety: safety.value ? "true" : "",
    exclude: driving.value || kind.value ? "" : "train.drive",
  };
  return (
    <main class="column log">
      <div class="filters">
        <TextField
          type="search"
          label={t("records.search")}
          placeholder={t("log.search_hint")}
          maxLength={200}
          value={words}
        />
        <TextField label={t("log.user")} maxLength={150} value={user} />
        <SelectField label={t("log.command")} value={kind} options={options("command", KINDS)} />
        <SelectField
          label={t("log.result")}
          value={result}
          options={options("result", codesOf("result"))}
        />
        <TextField type="datetime-local" label={t("log.since")} value={since} />
        <TextField type="datetime-local" label={t("log.until")} value={until} />
        <CheckField label={t("log.only_safety")} value={safety} />
        <CheckField label={t("log.with_driving")} value={driving} />
      </div>
      <RecordTable<Entry>
        label={t("view.log")}
        list="commands"
        query={query}
        headings={HEADINGS.map((name) => `log.${name}` as const)}
        cells={(entry) => <Cells line={line} entry={entry} today={today} />}
      />
    </main>
  );
}
