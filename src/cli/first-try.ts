import { systemClock, within } from '../base/clock.ts';
import { createLink } from '../base/link.ts';
import { silentLog } from '../base/log.ts';

/** A link for a one-shot command. `tried` resolves when its first try has ended, well or badly, or after `limit` ms. */
export function firstTry(name: string, limit: number) {
  let settle = () => {};
  const ended = new Promise<void>((resolve) => {
    settle = resolve;
  });
  return { link: createLink(name, silentLog, () => settle()), tried: within(systemClock, limit, ended, undefined) };
}
