import { useSignal } from "@preact/signals";

interface Props {
  label: string;
  text: string;
  placeholder?: string;
  editable: boolean;
  /** Why the typed text cannot be taken, or nothing once it has been. */
  onType(text: string): string | undefined;
}

/** A value in a table. Enter or leaving the cell takes what was typed, and Escape drops it. */
export function Cell({ label, text, placeholder, editable, onType }: Props) {
  const typed = useSignal<string | null>(null);
  const objection = useSignal("");
  if (!editable) return <span class={text ? "" : "muted"}>{text || placeholder}</span>;
  const finish = (input: HTMLInputElement, take: boolean) => {
    const wanted = take && typed.value !== null && typed.value !== text;
    objection.value = (wanted && onType(input.value.trim())) || "";
    input.setCustomValidity(objection.value);
    if (!objection.value) typed.value = null;
  };
  return (
    <input
      aria-label={label}
      aria-invalid={objection.value !== ""}
      title={objection.value || undefined}
      value={typed.value ?? text}
      placeholder={placeholder}
      onFocus={(event) => event.currentTarget.select()}
      onInput={(event) => {
        typed.value = event.currentTarget.value;
        event.currentTarget.setCustomValidity("");
      }}
      onBlur={(event) => finish(event.currentTarget, true)}
      onKeyDown={({ key, currentTarget: input, isComposing }) => {
        if (isComposing || (key !== "Enter" && key !== "Escape")) return;
        finish(input, key === "Enter");
        if (input.reportValidity()) input.blur();
      }}
    />
  );
}
