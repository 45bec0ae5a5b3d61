/** Resolves on SIGINT or SIGTERM. Later ones are ignored: a terminal and npm each pass Ctrl-C on. */
export function untilStopped(): Promise<void> {
  const awake = setInterval(() => {}, 2 ** 30);
  return new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  }).then(() => clearInterval(awake));
}
