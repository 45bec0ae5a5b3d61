export type Level = 'debug' | 'info' | 'warn' | 'error';
export type Log = Record<Level, (message: string) => void>;

const MAX_MESSAGE = 2000;
const MAX_REMEMBERED = 500;
/** What has not come up for this long is over, and is news again. */
const FORGET_AFTER = 3_600_000;

export function createLog(write: (level: Level, message: string) => void): Log {
  // Masked before the cut, which could fall inside a login.
  const at = (level: Level) => (message: string) =>
    write(level, printable(redact(message).slice(0, MAX_MESSAGE)).slice(0, MAX_MESSAGE));
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

export const silentLog: Log = createLog(() => {});

export function namedLog(log: Log, name: string): Log {
  const at = (level: Level) => (message: string) => log[level](`${name}: ${message}`);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

/** Shows control characters as escapes, so that outside text cannot forge a line or steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Hides the logins and secret-looking query values of any URL in the text. */
export function redact(text: string): string {
  return (
    text
      .replace(/(:\/\/)(?:[^\s/:@]{0,200}:(?!\d{1,5}(?:[\s/?,.;:)]|$))(?:(?!:\/\/).){0,300}|[^\s/]*)@/g, '$1***@')
      // A URL with a slip in its start is read as a path, and still has its login.
      .replace(/(?<![\w.%-])[\w.%-]{1,100}:[^\s/:@*]{1,200}@(?=[\w[])/g, '***@')
      .replace(/([?&][\w-]{0,40}(?:token|pass|pwd|secret|key|auth|sig)[\w-]{0,40}=)[^\s&"]*/gi, '$1***')
  );
}

export interface Once {
  /** True the first time that it sees `subject`. At its limit it is false, so a flood cannot fill the log. */
  first(subject: string): boolean;
  forget(subject: string): void;
  clear(): void;
}

export function createOnce(clock: { now(): number }): Once {
  /** When each subject last came up, the longest ago first. */
  const seen = new Map<string, number>();
  return {
    first(subject) {
      const now = clock.now();
      for (const [old, at] of seen) {
        if (now - at < FORGET_AFTER) break;
        seen.delete(old);
      }
      const isKnown = seen.delete(subject);
      if (seen.size >= MAX_REMEMBERED) return false;
      seen.set(subject, now);
      return !isKnown;
    },
    forget: (subject) => void seen.delete(subject),
    clear: () => seen.clear(),
  };
}
