export type Level = 'debug' | 'info' | 'warn' | 'error';
export type Log = Record<Level, (message: string) => void>;

const MAX_MESSAGE = 2000;
const MAX_REMEMBERED = 500;

export function createLog(write: (level: Level, message: string) => void): Log {
  const at = (level: Level) => (message: string) => write(level, printable(redact(message.slice(0, MAX_MESSAGE))));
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
  return text
    .replace(/(:\/\/)[^\s/]*@/g, '$1***@')
    .replace(/([?&][\w-]{0,40}(?:token|pass|pwd|secret|key|auth|sig)[\w-]{0,40}=)[^\s&"]*/gi, '$1***');
}

export interface Once {
  /** True the first time that it sees `subject`. Past its limit it stays false, so a flood cannot fill the log. */
  first(subject: string): boolean;
  forget(subject: string): void;
  clear(): void;
}

export function createOnce(): Once {
  const seen = new Set<string>();
  return {
    first: (subject) => !seen.has(subject) && seen.size < MAX_REMEMBERED && !!seen.add(subject),
    forget: (subject) => void seen.delete(subject),
    clear: () => seen.clear(),
  };
}
