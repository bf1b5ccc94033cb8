import { useId } from "preact/hooks";

interface Props {
  label: string;
  value: { value: string };
}

interface TextProps extends Props {
  type?: "text" | "date" | "search" | "datetime-local";
  placeholder?: string;
  required?: boolean;
  maxLength?: number;
  /** Values to choose from, besides typing one. */
  offers?: string[];
}

export function TextField({ label, value, type = "text", offers, ...rest }: TextProps) {
  const list = useId();
  const take = (event: { currentTarget: HTMLInputElement }) => {
    value.value = event.currentTarget.value;
  };
  return (
    <label class="field">
      {label}
      <input
        type={type as "text"}
        value={value.value}
        onInput={take}
        list={offers && list}
        {...rest}
      />
      {offers && (
        <datalist id={list}>
          {offers.map((offer) => (
            <option key={offer} value={offer} />
          ))}
        </datalist>
      )}
    </label>
  );
}

export type Options = readonly (readonly [value: string, text: string])[];

interface SelectProps {
  options: Options;
  value: string;
  label?: string;
  disabled?: boolean;
  onChoose(value: string): void;
}

export function Select({ options, value, label, disabled, onChoose }: SelectProps) {
  return (
    <select
      aria-label={label}
      disabled={disabled}
      value={value}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function SelectField({ label, value, options }: Props & { options: Options }) {
  return (
    <div class="field">
      {label}
      <Select label={label} options={options} value={value.value} onChoose={setter(value)} />
    </div>
  );
}

export function CheckField({ label, value }: { label: string; value: { value: boolean } }) {
  return (
    <label class="check">
      <input type="checkbox" checked={value.value} onChange={() => setter(value)(!value.value)} />
      {label}
    </label>
  );
}

export function setter<T>(target: { value: T }): (value: T) => void {
  return (value) => {
    target.value = value;
  };
}
