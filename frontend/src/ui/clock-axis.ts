/** Plotly's date axis gives round clock times at every zoom. */
export const CLOCK = { type: "date", tickformat: "%H:%M", hoverformat: "%H:%M:%S" } as const;

export function moment(time_s: number): string {
  return new Date(time_s * 1000).toISOString().slice(0, 19);
}
