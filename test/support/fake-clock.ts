/** A Clock that moves only when told to. */
export function fakeClock() {
  let now = 0;
  let wallOffset = Date.UTC(2026, 0, 1);
  const timers = new Set();
  const next = (until) => {
    let first;
    for (const timer of timers) if (timer.at <= until && (!first || timer.at < first.at)) first = timer;
    return first;
  };
  const fire = (timer) => {
    timers.delete(timer);
    now = timer.at;
    timer.run();
  };
  const promises = () => new Promise((resolve) => setImmediate(resolve));
  return {
    now: () => now,
    wall: () => wallOffset + now,
    after(ms, run) {
      const timer = { at: now + Math.max(0, ms), run };
      timers.add(timer);
      return { cancel: () => void timers.delete(timer) };
    },
    /** Runs the timers that fall due, in order. */
    advance(ms) {
      const until = now + ms;
      for (let timer = next(until); timer; timer = next(until)) fire(timer);
      now = until;
    },
    /** As `advance`, and lets promises settle between timers. */
    async run(ms) {
      const until = now + ms;
      await promises();
      for (let timer = next(until); timer; timer = next(until)) {
        fire(timer);
        await promises();
      }
      now = until;
    },
    jumpWall(ms) {
      wallOffset += ms;
    },
    get pending() {
      return timers.size;
    },
  };
}
