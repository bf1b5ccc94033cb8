import { useLayoutEffect, useRef } from "preact/hooks";
import type { Point } from "../layout/plane.ts";
import { type Offer, offerText } from "./offer.ts";
import "./command-menu.css";

interface Props {
  title: string;
  /** In the window. */
  at: Point;
  groups: Offer[][];
  /** Said when there are none. */
  otherwise: string;
  disabled: boolean;
  onChoose(offer: Offer): void;
  onClose(): void;
}

const EDGE_PX = 8;
/** A menu with more offers than this is set in columns. */
const LONG = 18;

export function CommandMenu({ title, at, groups, otherwise, disabled, onChoose, onClose }: Props) {
  const menu = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement as HTMLElement | null);
  const items = () => [...(menu.current?.querySelectorAll<HTMLElement>("button:enabled") ?? [])];
  const close = () => {
    opener.current?.focus();
    onClose();
  };
  useLayoutEffect(() => {
    const element = menu.current as HTMLElement;
    const within = (wanted: number, room: number) =>
      `${Math.max(EDGE_PX, Math.min(wanted, room - EDGE_PX))}px`;
    element.style.left = within(at[0], innerWidth - element.offsetWidth);
    element.style.top = within(at[1], innerHeight - element.offsetHeight);
    // On no command yet, so that a key that repeats gives none.
    element.focus();
    const outside = ({ target }: Event) => element.contains(target as Node) || onClose();
    addEventListener("pointerdown", outside, true);
    return () => removeEventListener("pointerdown", outside, true);
  }, [at]);
  const onKeyDown = (event: KeyboardEvent) => {
    const all = items();
    const now = all.indexOf(document.activeElement as HTMLElement);
    const next = { ArrowDown: now + 1, ArrowUp: Math.max(now, 0) - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) all.at(next % all.length)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div
      ref={menu}
      class={`panel command-menu${groups.flat().length > LONG ? " long" : ""}`}
      role="menu"
      tabIndex={-1}
      aria-label={title}
      onKeyDown={onKeyDown}
      onContextMenu={(event) => event.preventDefault()}
    >
      <strong>{title}</strong>
      {groups.length === 0 && <p class="muted">{otherwise}</p>}
      {groups.map((group) => (
        <div key={group[0]?.text}>
          {group.map((offer) => (
            <button
              key={offer.text}
              type="button"
              role="menuitem"
              tabIndex={-1}
              disabled={disabled}
              onClick={() => {
                close();
                onChoose(offer);
              }}
            >
              {offerText(offer)}
            </button>
          ))}
        </div>
      ))}
    </div>
  );
}
