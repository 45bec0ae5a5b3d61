import { type Clock, createAlarm } from '../base/clock.ts';
import type { Bound, Layer } from '../keymap/entry.ts';
import type { LayerChange } from '../steps/outputs.ts';

/** Layer changes that `on_enter` and `on_leave` may set off in a row. */
const MAX_CHAIN = 8;

export interface Layers {
  /** Innermost first. */
  readonly active: readonly string[];
  change(change: LayerChange): void;
  /** A key was used: the time-out starts again. */
  touch(): void;
  /** Forgets the layers that the keymap no longer has. */
  prune(): void;
  stop(): void;
}

/** The stack of layers of one device. */
export function createLayers(
  clock: Clock,
  find: (name: string) => Layer | undefined,
  fire: (gesture: 'enter' | 'leave', layer: string, bound: Bound) => void,
): Layers {
  const timeout = createAlarm(clock);
  let active: readonly string[] = [];
  let chain = 0;

  function touch(): void {
    const [top] = active;
    const ms = top === undefined ? undefined : find(top)?.timeout;
    if (ms === undefined) timeout.cancel();
    else timeout.set(ms, () => change({ change: 'leave', layer: undefined, replay: false }));
  }

  function announce(gesture: 'enter' | 'leave', name: string | undefined): void {
    const bound = name === undefined ? undefined : find(name)?.[`on_${gesture}`];
    if (bound) fire(gesture, name as string, bound);
  }

  function change({ change, layer }: LayerChange): void {
    if (chain >= MAX_CHAIN) return;
    const left = change === 'enter' || active[0] === layer ? undefined : active[0];
    const entered = layer === undefined || active.includes(layer) ? undefined : layer;
    const rest = active.filter((name) => name !== left && name !== layer);
    active = layer === undefined ? rest : [layer, ...rest];
    touch();
    chain++;
    announce('leave', left);
    announce('enter', entered);
    chain--;
  }

  return {
    get active() {
      return active;
    },
    change,
    touch,
    prune() {
      active = active.filter(find);
      touch();
    },
    stop: timeout.cancel,
  };
}
