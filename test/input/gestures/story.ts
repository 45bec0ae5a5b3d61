import assert from 'node:assert/strict';
import { parseDuration } from '../../../src/base/duration.ts';
import { createEngine } from '../../../src/input/gestures/engine.ts';
import { createLayers } from '../../../src/input/gestures/layers.ts';
import { followHeldKeys } from '../../../src/input/held-keys.ts';
import { windowId } from '../../../src/kodi/names/windows.ts';
import { createRunner } from '../../../src/steps/runner.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { memoryLog } from '../../support/memory-log.ts';

/**
 * Plays a story, and gives what reached Kodi as `499ms Select`. The words of a story:
 *
 *   down KEY, up KEY, tap KEY    a source that reports releases; `down KEY 0.5` is a stick half pushed
 *   ir KEY, cec KEY              the first frame from a source whose release has to be inferred
 *   frame KEY, silence KEY       a later frame; the moment that the source gives up
 *   lost KEY                     the device went away
 *   window NAME, device NAME     what follows happens there
 *   late 1s                      what follows is handled this much later, all at once
 *   event enter NAME             an event changes the layer
 *   500ms                        time passes
 */
export function play(setup, input, onFired = (_fired) => {}) {
  const clock = fakeClock();
  const log = memoryLog();
  const seen = [];
  const note = (text) => seen.push(`${clock.now()}ms ${text}`);
  const kodi = () => ({ act: (text) => note(text), press: (_map, name) => note(`button ${name}`) });
  const runner = createRunner({ clock, kodi }, log);
  const engines = new Map();
  const at = { device: 'sofa', window: undefined };

  const layers = createLayers(clock, (name) => setup.keymap.layer(name));
  let waiting;
  const inOrder = (run) => (waiting ? waiting.push(run) : run());

  function fire(fired) {
    onFired(fired);
    runner.run(fired.bound.steps, { data: fired.bound.captures, changeLayer: fired.changeLayer });
  }

  function late(time) {
    waiting = [];
    clock.after(parseDuration(time), () => {
      const all = waiting;
      waiting = undefined;
      for (const run of all) run();
    });
  }

  function send(event) {
    const { device } = at;
    if (!engines.has(device))
      engines.set(device, {
        ...createEngine({ device, clock, setup, layers, inOrder, fire, unmapped: () => {} }),
        heldWith: followHeldKeys(),
      });
    const [read, window] = [{ remote: device, kind: 'remote', at: clock.now(), ...event }, at.window];
    const held = engines.get(device).heldWith(read);
    inOrder(() => engines.get(device).input(read, window, held));
  }

  const words = {
    down: (key, strength) => send({ phase: 'down', key, trust: Infinity, strength: strength && Number(strength) }),
    up: (key) => send({ phase: 'up', key, cause: 'release' }),
    tap: (key) => [words.down(key), words.up(key)],
    ir: (key) => send({ phase: 'down', key, trust: 0 }),
    cec: (key) => send({ phase: 'down', key, trust: 550 }),
    frame: (key) => send({ phase: 'repeat', key }),
    silence: (key) => send({ phase: 'up', key, cause: 'silence' }),
    lost: (key) => send({ phase: 'up', key, cause: 'lost' }),
    late,
    event: (change, layer) => layers.changeAll({ change, layer }, (_gesture, _layer, bound) => fire({ bound })),
    window: (name) => Object.assign(at, { window: windowId(name) }),
    device: (device) => Object.assign(at, { device }),
  };
  for (const line of [...input, '1h']) {
    const [word, ...rest] = line.split(' ');
    if (word in words) words[word](...rest);
    else clock.advance(parseDuration(line) ?? assert.fail(`"${line}" is no word of a story`));
  }
  assert.deepEqual({ timers: clock.pending, log: log.lines }, { timers: 0, log: [] });
  return seen;
}
