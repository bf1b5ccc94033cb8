const PATHS = {
  pause: "M3 2h4v12H3zM9 2h4v12H9z",
  play: "M4 2l10 6-10 6z",
  back: "M3 3h2v10H3zM13 3v10L6 8z",
  forward: "M11 3h2v10h-2zM3 3v10l7-5z",
  previous: "M6 4v8L0 8zM11.5 3L16 13H7z",
  next: "M10 4v8l6-4zM4.5 3L9 13H0z",
  plus: "M7 2h2v5h5v2H9v5H7V9H2V7h5z",
  minus: "M2 7h12v2H2z",
  close:
    "M3.6 2.4L8 6.8l4.4-4.4 1.2 1.2L9.2 8l4.4 4.4-1.2 1.2L8 9.2l-4.4 4.4-1.2-1.2L6.8 8 2.4 3.6z",
  enlarge: "M2 2h5v2H4v3H2zM14 14H9v-2h3V9h2zM14 2v5h-2V4H9V2zM2 14V9h2v3h3v2z",
  undo: "M6 2v3h4a4.5 4.5 0 010 9H6v-2h4a2.5 2.5 0 000-5H6v3L1 6z",
  redo: "M10 2v3H6a4.5 4.5 0 000 9h4v-2H6a2.5 2.5 0 010-5h4v3l5-4z",
  share: "M8 0l4 4.5H9V10H7V4.5H4zM2 7h2v6h8V7h2v8H2z",
  check: "M6 10.6l7-7L14.4 5 6 13.4 1.6 9 3 7.6z",
  shelve: "M1 2h14v3H1zM2 6h12v8H2zM6 8v1.5h4V8z",
  sound: "M1 5h3l4-3v12l-4-3H1zM10 5a3.5 3.5 0 010 6zM11 1a7.5 7.5 0 010 14v-1.7a6 6 0 000-10.6z",
  muted: "M1 5h3l4-3v12l-4-3H1zM10.5 5l2 2 2-2 1 1-2 2 2 2-1 1-2-2-2 2-1-1 2-2-2-2z",
  // The alarm levels differ in shape, for those who cannot tell their colours apart.
  level1: "M8 0l8 8-8 8-8-8z",
  level2: "M8 1l8 14H0z",
  level3: "M8 2a6 6 0 100 12A6 6 0 008 2z",
};

/** Decoration only: the text beside it, or its button's label, says what it means. */
export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
