import { type Activity, COUNTERS, type Counter, type StateValue } from '../base/activity.ts';
import { createLink, type Link, type LinkStatus } from '../base/link.ts';
import type { Log } from '../base/log.ts';

/** What the bridge is doing, for `watch`, the status routes and MQTT. */
export interface Monitor {
  /** A link that is listed until it is dropped. */
  link(name: string, onChange?: (status: LinkStatus) => void): Link & { drop(): void };
  links(): LinkStatus[];
  readonly counts: Record<Counter, number>;
  readonly state: Map<string, StateValue>;
  /** The first value of a path is only its starting point, unless `witnessed` says that the change itself was seen. */
  setState(path: string, value: StateValue, witnessed?: boolean): void;
  /** `make` is not called while nobody listens. */
  report(make: () => Activity): void;
  listen(listener: (activity: Activity) => void): () => void;
}

export function createMonitor(
  log: Log,
  onState: (path: string, value: StateValue, baseline: boolean) => void,
): Monitor {
  const links = new Set<Link>();
  const listeners = new Set<(activity: Activity) => void>();
  const state = new Map<string, StateValue>();

  function report(make: () => Activity): void {
    if (listeners.size === 0) return;
    const activity = make();
    for (const listener of listeners) listener(activity);
  }

  return {
    link(name, onChange) {
      const link = createLink(name, log, (status) => {
        report(() => ({ type: 'link', ...status }));
        onChange?.(status);
      });
      links.add(link);
      return { ...link, drop: () => void links.delete(link) };
    },
    links: () => [...links].map(({ status }) => ({ ...status })),
    counts: Object.fromEntries(Object.keys(COUNTERS).map((name) => [name, 0])) as Record<Counter, number>,
    state,
    setState(path, value, witnessed = false) {
      const before = state.get(path);
      if (before === value) return;
      state.set(path, value);
      report(() => ({ type: 'state', path, value }));
      onState(path, value, before === undefined && !witnessed);
    },
    report,
    listen(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
