/** Jobs that may wait for one transmitter or bus. */
const MAX_TURNS = 32;

/** Runs jobs one at a time, in order. */
export function createTurns(what: string): <T>(job: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  return (job) => {
    if (waiting >= MAX_TURNS) return Promise.reject(new Error(`${MAX_TURNS} commands already wait for ${what}`));
    waiting++;
    const turn = last.then(job).finally(() => waiting--);
    last = turn.catch(() => {});
    return turn;
  };
}
