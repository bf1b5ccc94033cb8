import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";

interface Props {
  class?: string;
  children: ComponentChildren;
  onPick(file: File): void;
}

export function FileButton({ onPick, ...button }: Props) {
  const picker = useRef<HTMLInputElement>(null);
  const picked = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const file = input.files?.[0];
    if (file) onPick(file);
    input.value = ""; // or picking the same file again would do nothing
  };
  return (
    <>
      <button type="button" onClick={() => picker.current?.click()} {...button} />
      <input ref={picker} type="file" hidden onChange={picked} />
    </>
  );
}
