import type { KeyEvent } from '../base/key.ts';
import { createOnce } from '../base/log.ts';
import { createEngine, type Fired } from '../gestures/engine.ts';
import { type Announce, createLayers } from '../gestures/layers.ts';
import { sourceOf } from '../keymap/entry.ts';
import type { Kodi } from '../kodi/kodi.ts';
import type { LayerChange } from '../steps/outputs.ts';
import type { Runner } from '../steps/runner.ts';
import { describeSteps, type Step } from '../steps/step.ts';
import type { Shared } from './context.ts';
import { createKeyReport } from './key-report.ts';
import { createTwinFilter } from './twins.ts';
import { askWindow } from './window.ts';
import { createWindowGate, type WindowGate } from './window-gate.ts';

const ANYWHERE = { layers: [], window: undefined };
const NO_WINDOWS: readonly number[] = [];

export interface KeyInput {
  emit(event: KeyEvent): void;
  stop(): void;
}

export interface KeyOptions extends Shared {
  runner: Runner;
  kodi(name: string): Kodi | undefined;
  isStale(): boolean;
}

/** The path of a key: from a device, past its twin and the window look-up, through gestures, to its steps. */
export function createKeys({ clock, log, monitor, runner, setup, kodi, isStale }: KeyOptions) {
  const report = createKeyReport(monitor, log, clock, () => setup.keymap);
  const layers = createLayers(clock, (name) => setup.keymap.layer(name));
  const told = createOnce(clock);
  /** What stands for a binding in a chain. It is random, so that another bridge never takes it for one of its own. */
  const chainNames = new WeakMap<Step[], string>();
  const routes = new Map<string, { gate: WindowGate; isFirst: ReturnType<typeof createTwinFilter> }>();

  function routeTo(name = setup.kodis[0].name) {
    let route = routes.get(name);
    if (!route) {
      const gate = createWindowGate(
        clock,
        (windows) => askWindow(clock, kodi(name), windows),
        () => monitor.counts.keys_dropped++,
      );
      route = { gate, isFirst: createTwinFilter() };
      routes.set(name, route);
    }
    return route;
  }

  function run(fired: Fired, kodi: string | undefined): void {
    const { source, bound, changeLayer } = fired;
    const name = chainNames.get(bound.steps) ?? `key ${Math.random().toString(36).slice(2, 10)}`;
    chainNames.set(bound.steps, name);
    if (source.chain?.includes(name)) {
      monitor.counts.keys_dropped++;
      if (told.first(name)) log.warn(`${source.device}: ${source.key} is skipped, as its own steps have pressed it.`);
      return;
    }
    runner.run(bound.steps, {
      origin: source.device,
      data: bound.captures ? { ...source, ...bound.captures } : source,
      kodi,
      repeat: fired.gesture === 'repeat',
      chain: [...(source.chain ?? []), name],
      changeLayer,
    });
    report.fired(fired);
  }

  /** For steps that belong to no device. */
  const changeLayer = (change: LayerChange) => layers.changeAll(change, announce);
  const announce: Announce = (gesture, key, bound) =>
    run(
      { gesture, source: { key, remote: 'events', kind: 'client', device: 'events' }, bound, changeLayer },
      undefined,
    );

  return {
    /** A source of keys with gesture state of its own. `target` gives its Kodi; the default is the first. */
    input(device: string, target: () => string | undefined): KeyInput {
      const engine = createEngine({
        device,
        clock,
        setup,
        layers,
        inOrder: (timers) => routeTo(target()).gate.pass(NO_WINDOWS, false, timers),
        fire: (fired) => run(fired, target()),
        unmapped: report.unmapped,
      });
      /** Held keys whose down was dropped. The rest of their press goes with it. */
      const dropped = new Set<string>();

      function meaningOf(event: KeyEvent): string | undefined {
        const source = sourceOf(event, device);
        const binding = setup.keymap.resolve(source, ANYWHERE);
        const steps = describeSteps(binding?.tap?.steps ?? []);
        if (steps && !/^noop$|\{\{/i.test(steps)) return steps;
        return binding || setup.keymap.isBoundAnywhere(source) ? event.key : undefined;
      }

      return {
        emit(event) {
          const { gate, isFirst } = routeTo(target());
          if (!isFirst({ receiver: engine, event, meaning: () => meaningOf(event) })) return;
          const deliver = (window: number | undefined) => engine.input(event, window);
          if (event.phase === 'down') {
            if (!isStale() && gate.pass(setup.keymap.windowsOf(sourceOf(event, device)), true, deliver)) return;
            monitor.counts.keys_dropped++;
            dropped.add(event.key);
          } else if (!dropped.has(event.key)) gate.pass(NO_WINDOWS, event.phase === 'repeat', deliver);
          else if (event.phase === 'up') dropped.delete(event.key);
        },
        stop: engine.stop,
      };
    },
    changeLayer,
    reloaded(): void {
      report.reloaded();
      layers.prune();
    },
    stop: layers.stop,
  };
}
