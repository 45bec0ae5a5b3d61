export interface Part {
  stop(): Promise<void> | void;
}

export interface Parts<S, P> {
  readonly running: ReadonlyMap<string, P>;
  /** Stops the parts whose settings changed or went, then starts the new ones. The others are left alone. */
  update(wanted: ReadonlyMap<string, S>): Promise<void>;
}

export function createParts<S, P extends Part>(start: (name: string, settings: S) => P | Promise<P>): Parts<S, P> {
  const running = new Map<string, P>();
  const startedWith = new Map<string, string>();
  return {
    running,
    async update(wanted) {
      const outdated = [...running].filter(([name]) => JSON.stringify(wanted.get(name)) !== startedWith.get(name));
      await Promise.all(outdated.map(([, part]) => part.stop()));
      for (const [name] of outdated) {
        running.delete(name);
        startedWith.delete(name);
      }
      for (const [name, settings] of wanted) {
        if (running.has(name)) continue;
        running.set(name, await start(name, settings));
        startedWith.set(name, JSON.stringify(settings));
      }
    },
  };
}
