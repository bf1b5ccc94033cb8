import { useComputed } from "@preact/signals";
import { codesOf, t, term } from "../i18n/index.ts";
import { LEVELS, splitShelved, toAcknowledge } from "../shared/alarms.ts";
import type { Alarm } from "../shared/frame.ts";
import { useFlag, useParameter } from "../ui/address.ts";
import { Choices } from "../ui/Choices.tsx";
import { CheckField, SelectField, setter, TextField } from "../ui/Fields.tsx";
import type { ScreenProps } from "../ui/Screen.tsx";
import { ActiveTable } from "./ActiveTable.tsx";
import { matchingGroups } from "./filter.ts";
import { History } from "./History.tsx";
import "./alarms-view.css";

export function AlarmsView({ desk, line }: ScreenProps) {
  const tab = useParameter("tab", ["shelved", "history"]);
  const level = useParameter("level", LEVELS.map(String));
  const code = useParameter("code", codesOf("alarm"));
  const words = useParameter("q");
  const unacknowledged = useFlag("unacknowledged");
  // As text, so that the page is drawn again only when the alarms change, not with each frame.
  const text = useComputed(() => JSON.stringify(desk.feed.frame.value?.alarms ?? [])).value;
  const { shown, shelved } = splitShelved(JSON.parse(text) as Alarm[]);
  const filter = {
    level: level.value,
    code: code.value,
    words: words.value,
    unacknowledged: unacknowledged.value,
  };
  const past = tab.value === "history";
  const listed = tab.value ? shelved : shown;
  const groups = matchingGroups(line, listed, filter);
  const filtered = Boolean(tab.value || level.value || code.value || words.value);
  const fresh = toAcknowledge(groups.flatMap(({ root, consequences }) => [root, ...consequences]));
  const acknowledge = async () => {
    for (const alarm of filtered ? fresh : [undefined]) {
      await desk.send({ kind: "alarm.acknowledge", alarm });
    }
  };
  const any = ["", t("records.any")] as const;
  const none = tab.value ? "alarms.none_shelved" : "alarms.none";
  return (
    <main class="column">
      <div class="filters">
        <Choices
          label={t("panel.alarms")}
          options={[
            ["", t("alarms.tab_active", { count: shown.length })],
            ["shelved", t("alarms.tab_shelved", { count: shelved.length })],
            ["history", t("alarms.tab_history")],
          ]}
          value={tab.value}
          onChoose={setter(tab)}
        />
        <SelectField
          label={t("alarms.level")}
          value={level}
          options={[any, ...LEVELS.map((level) => [`${level}`, t(`level.${level}`)] as const)]}
        />
        <SelectField
          label={t("alarms.kind")}
          value={code}
          options={[any, ...codesOf("alarm").map((code) => [code, term("alarm", code)] as const)]}
        />
        <TextField
          type="search"
          label={t(past ? "alarms.search_subject" : "records.search")}
          maxLength={200}
          value={words}
        />
        {!past && <CheckField label={t("alarms.only_unacknowledged")} value={unacknowledged} />}
        {!past && desk.may("alarm.acknowledge") && (
          <button
            type="button"
            disabled={!desk.feed.live.value || fresh.length === 0}
            onClick={acknowledge}
          >
            {t(filtered ? "alarms.acknowledge_listed" : "alarms.acknowledge_all")}
          </button>
        )}
      </div>
      {past ? (
        <History desk={desk} line={line} filter={filter} />
      ) : (
        <ActiveTable
          desk={desk}
          line={line}
          groups={groups}
          empty={t(listed.length ? "records.none" : none)}
        />
      )}
    </main>
  );
}
