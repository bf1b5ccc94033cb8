import { t, term } from "../i18n/index.ts";
import { Select } from "../ui/Fields.tsx";
import type { Argument, CommandForm } from "./api.ts";
import { field, items, listOf, type Slot, tableOf, wordOf } from "./document.ts";
import { Entry, Pick } from "./inputs.tsx";

interface Props {
  label: string;
  slot: Slot;
  forms: CommandForm[];
  /** In a rule, a field that is left empty matches anything. */
  patterns?: boolean;
}

/** With any field that the command does not have, so that it can be emptied. */
function argumentsOf(command: unknown, form?: CommandForm): Argument[] {
  const known = form?.arguments ?? [];
  const others = Object.keys(tableOf(command))
    .filter((name) => name !== "kind" && !known.some((each) => each.name === name))
    .map((name) => ({ name, sort: "text", needed: false, offers: [] }));
  return [...known, ...others];
}

export function Commands({ label, slot, forms, patterns }: Props) {
  const options = forms.map(({ kind }) => [kind, `${term("command", kind)} · ${kind}`] as const);
  const add = (kind: string) =>
    slot.set(slot.value === undefined ? { kind } : [...listOf(slot.value), { kind }]);
  return (
    <fieldset class="commands">
      <legend>{label}</legend>
      {items(slot).map((command, index) => {
        const kind = wordOf(tableOf(command.value).kind);
        const form = forms.find((each) => each.kind === kind);
        return (
          <div key={index} class="fields">
            <Pick
              label={t("drill_editor.command")}
              slot={{ value: kind, set: (other) => command.set({ kind: other }) }}
              options={options}
            />
            {argumentsOf(command.value, form).map(({ name, sort, needed, offers }) => (
              <Entry
                key={name}
                label={term("argument", name)}
                slot={field(command, name)}
                sort={sort}
                several={patterns || sort === "list"}
                offers={offers}
                placeholder={t(`drill_editor.${patterns ? "any" : needed ? "needed" : "optional"}`)}
              />
            ))}
            <button type="button" onClick={() => command.set(undefined)}>
              {t("drill_editor.remove")}
            </button>
          </div>
        );
      })}
      <Select
        label={t("drill_editor.add_command")}
        options={[["", t("drill_editor.add_command")], ...options]}
        value=""
        onChoose={add}
      />
    </fieldset>
  );
}
