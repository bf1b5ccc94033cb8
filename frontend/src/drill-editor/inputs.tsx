/** The form's fields, each bound to one value of the document. */

import { useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";
import { CheckField, type Options, SelectField, TextField } from "../ui/Fields.tsx";
import {
  field,
  languagesOf,
  listOf,
  parsed,
  parsedOptions,
  type Slot,
  setList,
  tableOf,
  wordOf,
} from "./document.ts";

interface Props {
  label: string;
  slot: Slot;
}

interface EntryProps extends Props {
  sort?: string;
  /** Takes several values, with `|` between them. */
  several?: boolean;
  placeholder?: string;
  offers?: string[];
}

/** What was typed stays as it is for as long as it means the value, as `1.` does on its way to `1.5`. */
export function Entry({ slot, sort = "text", several, ...rest }: EntryProps) {
  const typed = useRef("");
  const read = (text: string) => (several ? parsedOptions : parsed)(text, sort);
  const written = several ? listOf(slot.value).map(wordOf).join(" | ") : wordOf(slot.value);
  const value = {
    get value() {
      const same = JSON.stringify(read(typed.current)) === JSON.stringify(slot.value);
      return same ? typed.current : written;
    },
    set value(text) {
      typed.current = text;
      slot.set(read(text));
    },
  };
  return <TextField value={value} {...rest} />;
}

export function Bilingual({ label, slot, rows = 1 }: Props & { rows?: number }) {
  const texts: Slot = {
    value: languagesOf(slot.value),
    set: (value) => slot.set(Object.keys(tableOf(value)).length ? value : undefined),
  };
  return (
    <div class="pair">
      {(["zh", "en"] as const).map((language) => {
        const own = field(texts, language);
        return (
          <label key={language} class="field">
            {t(`drill_editor.in_${language}`, { label })}
            <textarea
              lang={language}
              rows={rows}
              value={wordOf(own.value)}
              onInput={({ currentTarget }) => own.set(currentTarget.value || undefined)}
            />
          </label>
        );
      })}
    </div>
  );
}

/** A value that is not among the options is shown too, so that the form hides nothing. */
function including(options: Options, values: string[]): Options {
  const others = values.filter((value) => !options.some(([known]) => known === value));
  return [...options, ...others.map((value) => [value, value] as const)];
}

export function plain(names: string[]): Options {
  return [...new Set(names)].map((name) => [name, name]);
}

export function Pick({ label, slot, options }: Props & { options: Options }) {
  const chosen = wordOf(slot.value);
  const value = {
    get value() {
      return chosen;
    },
    set value(option) {
      slot.set(option || undefined);
    },
  };
  return <SelectField label={label} value={value} options={including(options, [chosen])} />;
}

function toggle(on: boolean, set: (on: boolean) => void): { value: boolean } {
  return {
    get value() {
      return on;
    },
    set value(wanted) {
      set(wanted);
    },
  };
}

export function Flag({ label, slot, usual = false }: Props & { usual?: boolean }) {
  const value = toggle(Boolean(slot.value ?? usual), (on) =>
    slot.set(on === usual ? undefined : on),
  );
  return <CheckField label={label} value={value} />;
}

export function Several({ label, slot, options }: Props & { options: Options }) {
  const chosen = listOf(slot.value).map(wordOf);
  const shown = including(options, chosen);
  if (!shown.length) return null;
  const choose = (name: string) => (on: boolean) =>
    setList(slot, on ? [...chosen, name] : chosen.filter((each) => each !== name));
  return (
    <fieldset class="several">
      <legend>{label}</legend>
      {shown.map(([name, text]) => (
        <CheckField key={name} label={text} value={toggle(chosen.includes(name), choose(name))} />
      ))}
    </fieldset>
  );
}
