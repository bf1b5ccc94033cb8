const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/**
 * Plotly reads tags and entities in its labels. This copies traces or a layout with every string
 * made literal, except each `hovertemplate`, which must hold no text from a user.
 */
export function literal<T>(value: T): T {
  if (typeof value === "string") return value.replace(/[&<>]/g, (c) => ENTITIES[c] ?? c) as T;
  if (Array.isArray(value)) return value.map(literal) as T;
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, part]) => [
      key,
      key === "hovertemplate" ? part : literal(part),
    ]),
  ) as T;
}
