/** Key events that may wait for Kodi's answer. Past this, presses are dropped; releases never are. */
export const MAX_WAITING = 1000;

interface Waiting {
  /** The windows that matter to this event. */
  windows: readonly number[];
  deliver(window: number | undefined): void;
}

export interface WindowGate {
  /** Delivers at once unless the window matters, or an earlier event still waits. False when the event was dropped. */
  pass(windows: readonly number[], droppable: boolean, deliver: Waiting['deliver']): boolean;
}

/** Keeps the keys for one Kodi in order while some of them wait to hear which window it shows. */
export function createWindowGate(
  ask: (windows: readonly number[]) => Promise<number | undefined> | undefined,
): WindowGate {
  const waiting: Waiting[] = [];

  function drain(): void {
    for (let next = waiting[0]; next; next = waiting[0]) {
      const { windows, deliver } = next;
      const answer = windows.length > 0 ? ask(windows) : undefined;
      if (answer) {
        void answer.then((window) => {
          deliver(window);
          waiting.shift();
          drain();
        });
        return;
      }
      deliver(undefined);
      waiting.shift();
    }
  }

  return {
    pass(windows, droppable, deliver) {
      if (waiting.length === 0 && windows.length === 0) deliver(undefined);
      else if (droppable && waiting.length >= MAX_WAITING) return false;
      else if (waiting.push({ windows, deliver }) === 1) drain();
      return true;
    },
  };
}
