import type { Activity } from '../../api/status.ts';
import type { KeyActivity } from '../../input/key-report.ts';

function formatKey({ device, remote, key, gesture, steps, binding, hint }: KeyActivity): string {
  const did = steps === null ? 'not mapped.' : `${steps}  (${binding})`;
  return `${device}: ${key} ${gesture} [${remote}] -> ${did}${hint ? ` ${hint}` : ''}`;
}

export function formatActivity(activity: Activity): string {
  switch (activity.type) {
    case 'key':
      return formatKey(activity);
    case 'link':
      return `${activity.name}: ${activity.detail}`;
    case 'event':
      return `event ${activity.name} -> ${activity.outcome === 'fired' ? activity.steps : `skipped (${activity.outcome})`}`;
    case 'frame':
      return `${activity.device}: ${activity.direction === 'in' ? '>>' : '<<'} ${activity.frame}  ${activity.meaning}`;
    case 'state':
      return `${activity.path} is ${activity.value ?? 'no longer known'}`;
  }
}
