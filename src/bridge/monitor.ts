import type { Activity, Counter } from '../base/activity.ts';
import { createLink, type Link, type LinkStatus } from '../base/link.ts';
import type { Log } from '../base/log.ts';

/** What the bridge is doing, for `watch`, the status routes and MQTT. */
export interface Monitor {
  /** A link that is listed until it is dropped. */
  link(name: string): Link & { drop(): void };
  links(): LinkStatus[];
  readonly counts: Record<Counter, number>;
  /** `make` is not called while nobody listens. */
  report(make: () => Activity): void;
  listen(listener: (activity: Activity) => void): () => void;
}

export function createMonitor(log: Log): Monitor {
  const links = new Set<Link>();
  const listeners = new Set<(activity: Activity) => void>();

  function report(make: () => Activity): void {
    if (listeners.size === 0) return;
    const activity = make();
    for (const listener of listeners) listener(activity);
  }

  return {
    link(name) {
      const link = createLink(name, log, (status) => report(() => ({ type: 'link', ...status })));
      links.add(link);
      return { ...link, drop: () => void links.delete(link) };
    },
    links: () => [...links].map(({ status }) => ({ ...status })),
    counts: { keys: 0, keys_unmapped: 0, keys_dropped: 0, steps_failed: 0 },
    report,
    listen(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
