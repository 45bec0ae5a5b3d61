import type { Clock } from './clock.ts';

export interface Rate {
  burst: number;
  perSecond: number;
}

/** A token bucket. Each call takes a token, and is false when there is none. */
export function createLimiter(clock: Clock, { burst, perSecond }: Rate): () => boolean {
  let tokens = burst;
  let at = clock.now();
  return () => {
    const now = clock.now();
    tokens = Math.min(burst, tokens + ((now - at) * perSecond) / 1000);
    at = now;
    if (tokens < 1) return false;
    tokens--;
    return true;
  };
}
