import type { KeyEvent } from '../base/key.ts';
import { createEngine, type Engine } from '../gestures/engine.ts';
import type { Kodi } from '../kodi/kodi.ts';
import type { LayerChange } from '../steps/outputs.ts';
import type { Runner } from '../steps/runner.ts';
import type { Shared } from './context.ts';
import { createKeyReport } from './key-report.ts';
import { createTwinFilter } from './twins.ts';
import { askWindow } from './window.ts';
import { createWindowGate, type WindowGate } from './window-gate.ts';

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
  const report = createKeyReport(monitor, log, () => setup.keymap);
  const engines = new Set<Engine>();
  const routes = new Map<string, { gate: WindowGate; isFirst: ReturnType<typeof createTwinFilter> }>();

  function routeTo(name: string) {
    let route = routes.get(name);
    if (!route) {
      const gate = createWindowGate(
        clock,
        (windows) => askWindow(clock, kodi(name), windows),
        () => monitor.counts.keys_dropped++,
      );
      route = { gate, isFirst: createTwinFilter(clock) };
      routes.set(name, route);
    }
    return route;
  }

  return {
    /** A source of keys with gesture state of its own. `target` is its Kodi; the default is the first. */
    input(device: string, target: string | undefined): KeyInput {
      const engine = createEngine({
        device,
        clock,
        setup,
        fire(fired) {
          const { source, bound, changeLayer } = fired;
          const data = bound.captures ? { ...source, ...bound.captures } : source;
          runner.run(bound.steps, {
            origin: device,
            data,
            kodi: target,
            repeat: fired.gesture === 'repeat',
            changeLayer,
          });
          report.fired(fired);
        },
        unmapped: report.unmapped,
      });
      engines.add(engine);
      /** Held keys whose down was dropped. The rest of their press goes with it. */
      const dropped = new Set<string>();
      return {
        emit(event) {
          const { gate, isFirst } = routeTo(target ?? setup.kodis[0].name);
          if (!isFirst(device, event)) return;
          const deliver = (window: number | undefined) => engine.input(event, window);
          if (event.phase === 'down') {
            const source = { key: event.key, remote: event.remote, alias: event.alias, button: event.button, device };
            if (!isStale() && gate.pass(setup.keymap.windowsOf(source), true, deliver)) return;
            monitor.counts.keys_dropped++;
            dropped.add(event.key);
          } else if (!dropped.has(event.key)) gate.pass(NO_WINDOWS, event.phase === 'repeat', deliver);
          else if (event.phase === 'up') dropped.delete(event.key);
        },
        stop() {
          engine.stop();
          engines.delete(engine);
        },
      };
    },
    /** For steps that belong to no device. */
    changeLayer(change: LayerChange): void {
      for (const engine of engines) engine.changeLayer(change);
    },
    reloaded(): void {
      report.reloaded();
      for (const engine of engines) engine.reloaded();
    },
  };
}
