import type { KeyActivity } from '../base/activity.ts';

export function formatKey({ device, remote, key, gesture, steps, binding, hint }: KeyActivity): string {
  const did = steps === null ? 'not mapped.' : `${steps}  (${binding})`;
  return `${device}: ${key} ${gesture} [${remote}] -> ${did}${hint ? ` ${hint}` : ''}`;
}
