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
}

/** The path of a key: from a device, past its twin and the window look-up, through gestures, to its steps. */
export function createKeys({ clock, log, monitor, runner, setup, kodi }: KeyOptions) {
  const report = createKeyReport(monitor, log, () => setup.keymap);
  const engines = new Set<Engine>();
  const routes = new Map<string, { gate: WindowGate; isFirst: ReturnType<typeof createTwinFilter> }>();

  function routeTo(name: string) {
    let route = routes.get(name);
    if (!route) {
      const gate = createWindowGate((windows) => askWindow(clock, kodi(name), windows));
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
      return {
        emit(event) {
          const { gate, isFirst } = routeTo(target ?? setup.kodis[0].name);
          if (!isFirst(device, event)) return;
          const isDown = event.phase === 'down';
          const windows = isDown ? setup.keymap.windowsOf({ ...event, device }) : NO_WINDOWS;
          if (!gate.pass(windows, event.phase !== 'up', (window) => engine.input(event, window)) && isDown)
            monitor.counts.keys_dropped++;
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
