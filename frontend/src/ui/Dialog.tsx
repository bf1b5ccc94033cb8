import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { t } from "../i18n/index.ts";

interface Props {
  title: string;
  /** Without one, the dialog only informs. */
  action?: string;
  look?: "primary" | "danger";
  wide?: boolean;
  busy?: boolean;
  children: ComponentChildren;
  /** Returns whether the dialog may close. */
  onConfirm?(): boolean;
  onClose(): void;
}

/** A modal question. Unless it has a field, the focus starts on Cancel. */
export function Dialog({ title, action, look, wide, busy, children, onConfirm, onClose }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const submit = (event: Event) => {
    event.preventDefault();
    if (onConfirm?.()) dialog.current?.close();
  };
  // The event comes a frame late, when another dialog may have taken this one's place.
  const closed = () => dialog.current && onClose();
  return (
    <dialog ref={dialog} class={wide ? "panel wide" : "panel"} aria-label={title} onClose={closed}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        <footer>
          <button type="button" onClick={() => dialog.current?.close()}>
            {t(action ? "app.cancel" : "app.close")}
          </button>
          {action && (
            <button type="submit" class={look} disabled={busy}>
              {action}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
