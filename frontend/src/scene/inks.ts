/** The colours of the layers that show control, shared with their legend. */

export const INKS = {
  authority: "#2ee89a",
  end: "#ff5a1f",
  braking: "#ffb81f",
  routes: "#2f7bff",
  overlap: "#a9ccff",
  temporary: "#ff3d9a",
  zones: "#ff2a2a",
  dead: "#30343b",
};

/** Neighbouring power sections take turns. */
export const SUPPLY_INKS = ["#ffe14d", "#19c8d8"] as const;

/** A limit has the first band whose floor it reaches. */
export const LIMIT_BANDS = [
  { kmh: 100, ink: "#e0ceff" },
  { kmh: 70, ink: "#bb92fb" },
  { kmh: 40, ink: "#9555f5" },
  { kmh: 0, ink: "#5417b0" },
] as const;

/** As in labels.css. */
export const LEVEL_INKS = { 1: "#d81f2a", 2: "#ff9a4d", 3: "#f5c451" } as const;
