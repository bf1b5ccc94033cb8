import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Line } from "../shared/line.ts";
import { failureText } from "../shared/wording.ts";
import { Dialog } from "./Dialog.tsx";

/** Thrown by a task to say, in the reader's words, what to correct. */
export class Objection extends Error {}

interface Props {
  title: string;
  action: string;
  line: Line | null;
  look?: "primary" | "danger";
  wide?: boolean;
  children: ComponentChildren;
  task(): unknown;
  onClose(): void;
}

/** A dialog that stays open, with what was typed, until its task has succeeded. */
export function TaskDialog({ line, task, children, look = "primary", ...dialog }: Props) {
  const busy = useSignal(false);
  const failure = useSignal("");
  const shown = useRef(true);
  useLayoutEffect(
    () => () => {
      shown.current = false;
    },
    [],
  );
  const run = async () => {
    busy.value = true;
    failure.value = "";
    try {
      await task();
      if (shown.current) dialog.onClose();
    } catch (error) {
      failure.value = error instanceof Objection ? error.message : failureText(line, error);
    }
    busy.value = false;
  };
  const confirm = () => {
    if (!busy.value) void run();
    return false;
  };
  return (
    <Dialog {...dialog} look={look} busy={busy.value} onConfirm={confirm}>
      {children}
      {failure.value && (
        <p class="error" role="alert">
          {failure.value}
        </p>
      )}
    </Dialog>
  );
}
