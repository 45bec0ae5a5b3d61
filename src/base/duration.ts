const UNITS: Record<string, number> = {
  ms: 1,
  s: 1000,
  sec: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
/** Node's timers overflow at 24.8 days. */
export const MAX_DURATION = 24 * 86_400_000;

/** `500ms`, `1.5s`, `1h 30m` as milliseconds; undefined for anything else, a bare number included. */
export function parseDuration(text: string): number | undefined {
  const part = /\s*(\d{1,12}(?:\.\d{1,6})?) ?(ms|sec|s|min|m|h|d)/iy;
  const source = text.trim();
  let total = 0;
  do {
    const match = part.exec(source);
    if (!match) return undefined;
    total += Number(match[1]) * (UNITS[String(match[2]).toLowerCase()] ?? 0);
  } while (part.lastIndex < source.length);
  return Math.round(total);
}

export function formatDuration(ms: number): string {
  const unit = ['d', 'h', 'm', 's'].find((name) => ms > 0 && ms % (UNITS[name] ?? 1) === 0) ?? 'ms';
  return `${ms / (UNITS[unit] ?? 1)}${unit}`;
}
