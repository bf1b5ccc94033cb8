import { t } from "../../i18n/index.ts";
import type { Desk } from "../../shared/desk.ts";
import type { Line } from "../../shared/line.ts";
import { useLoaded } from "../../shared/loading.ts";
import { TaskDialog } from "../../ui/TaskDialog.tsx";
import type { Field, Form } from "./offer.ts";

interface Props {
  desk: Desk;
  line: Line;
  title: string;
  action: string;
  form: Form;
  onClose(): void;
}

function Input({ twin, field, id }: { twin: string; field: Field; id: string }) {
  const loaded = useLoaded(() => ("load" in field ? field.load(twin) : null), []);
  if ("maxLength" in field) {
    return <input id={id} type="text" maxLength={field.maxLength} required={!field.optional} />;
  }
  if ("min" in field) {
    const { min, max, step, optional, initial } = field;
    return (
      <input
        id={id}
        type="number"
        min={min}
        max={max}
        step={step}
        required={!optional}
        defaultValue={initial}
      />
    );
  }
  const options = "options" in field ? field.options : (loaded ?? []);
  return (
    <select id={id} required={"load" in field}>
      {options.map(([value, text]) => (
        <option key={value} value={value} selected={value === field.initial || undefined}>
          {text}
        </option>
      ))}
    </select>
  );
}

function idOf(index: number): string {
  return `argument-${index}`;
}

export function enteredIn({ fields }: Form): string[] {
  return fields.map((_, i) => (document.getElementById(idOf(i)) as HTMLInputElement).value);
}

export function ArgumentFields({ twin, form }: { twin: string; form: Form }) {
  return (
    <>
      {form.hint && <p class="muted">{t(form.hint)}</p>}
      {form.fields.map((field, i) => (
        <div key={field.label} class="field">
          <label for={idOf(i)}>{field.label}</label>
          <Input twin={twin} field={field} id={idOf(i)} />
        </div>
      ))}
    </>
  );
}

/** Asks for a command's arguments, and stays open if the command is refused. */
export function ArgumentDialog({ desk, form, ...dialog }: Props) {
  return (
    <TaskDialog
      {...dialog}
      look={form.fields.length ? "primary" : "danger"}
      task={() => desk.give(form.command(...enteredIn(form)))}
    >
      <ArgumentFields twin={desk.feed.twin} form={form} />
    </TaskDialog>
  );
}
