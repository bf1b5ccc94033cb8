interface Props<T> {
  label: string;
  options: readonly (readonly [T, string])[];
  value: T | null;
  disabled?: boolean;
  onChoose(value: T): void;
}

/** A row of buttons, of which one is on. */
export function Choices<T extends string | number>({
  label,
  options,
  value,
  disabled,
  onChoose,
}: Props<T>) {
  return (
    <fieldset class="choices" aria-label={label} disabled={disabled}>
      {options.map(([option, text]) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChoose(option)}
        >
          {text}
        </button>
      ))}
    </fieldset>
  );
}
