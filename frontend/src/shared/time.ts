/** Times of the service day, which passes 24:00 after midnight. */

export function clockText(t: number): string {
  const whole = Math.floor(t + 1e-6);
  return [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60]
    .map((part) => String(part).padStart(2, "0"))
    .join(":");
}

/** Seconds for "7:30", "07:30:15" or "0730", in full-width characters too; otherwise null. */
export function parseClock(text: string): number | null {
  const match = /^([0-2]?\d):?([0-5]\d)(?::([0-5]\d))?$/.exec(text.normalize("NFKC").trim());
  return match && Number(match[1]) * 3600 + Number(match[2]) * 60 + Number(match[3] ?? 0);
}

/** Seconds for an interval in minutes, such as "5", "2.5" or "2:30"; otherwise null. */
export function parseInterval(text: string): number | null {
  const match = /^(\d{1,4}(?:\.\d+)?)(?::([0-5]\d))?$/.exec(text.normalize("NFKC").trim());
  return match && Math.round(Number(match[1]) * 60 + Number(match[2] ?? 0));
}
