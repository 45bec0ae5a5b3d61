import assert from 'node:assert/strict';
import { parseDuration } from '../../src/base/duration.ts';
import { createEngine } from '../../src/gestures/engine.ts';
import { createRunner } from '../../src/steps/runner.ts';
import { windowId } from '../../src/steps/vocabulary/windows.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { memoryLog } from '../support/memory-log.ts';

/**
 * Plays a story, and gives what reached Kodi as `499ms Select`. The words of a story:
 *
 *   down KEY, up KEY, tap KEY    a source that reports releases; `down KEY 0.5` is a stick half pushed
 *   ir KEY, cec KEY              the first frame from a source whose release has to be inferred
 *   frame KEY, silence KEY       a later frame; the moment that the source gives up
 *   lost KEY                     the device went away
 *   window NAME, device NAME     what follows happens there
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

  function send(event) {
    const { device } = at;
    const fire = (fired) => {
      onFired(fired);
      runner.run(fired.bound.steps, { data: fired.bound.captures, changeLayer: fired.changeLayer });
    };
    if (!engines.has(device)) engines.set(device, createEngine({ device, clock, setup, fire, unmapped: () => {} }));
    engines.get(device).input({ remote: device, ...event }, at.window);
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
