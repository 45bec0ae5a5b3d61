import assert from 'node:assert/strict';
import fc from 'fast-check';
import { openBus } from '../../../src/devices/cec/bus.ts';
import { sendCommand } from '../../../src/devices/cec/commands.ts';
import { describeFrame } from '../../../src/devices/cec/describe.ts';
import { formatFrame } from '../../../src/devices/cec/line.ts';
import { refreshState } from '../../../src/devices/cec/refresh.ts';
import { factsOf } from '../../../src/devices/cec/state.ts';
import { cec, parseCecCommand } from '../../../src/steps/kinds/cec.ts';
import { createRunner } from '../../../src/steps/runner.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { memoryLog } from '../../support/memory-log.ts';
import { holds } from '../../support/property.ts';

const bytes = (text) => [...Buffer.from(text.replaceAll(':', ''), 'hex')];

function busWith(answers = {}) {
  const [clock, sent] = [fakeClock(), []];
  function transmit(frame) {
    sent.push(formatFrame(frame));
    const answer = answers[formatFrame(frame)];
    if (answer) clock.after(50, () => bus.hear(bytes(answer)));
  }
  const bus = openBus(clock, { address: 1, physical: 0x2100, transmit }, () => {});
  return { clock, sent, bus, send: (command, receiver = true) => sendCommand(bus, command, async () => receiver) };
}

describe('CEC commands', () => {
  const frames = {
    'on tv': '10:04',
    'On Audio': '15:44:6d 15:45',
    standby: '10:36',
    'standby all': '1f:36',
    'standby 11': '1b:36',
    'toggle tv': '10:8f 10:36',
    'input 2': '1f:82:20:00',
    active: '1f:82:21:00',
    'volume up': '15:44:41 15:45',
    'mute tv': '10:44:43 10:45',
    '4F:82:10:00': '4f:82:10:00',
  };
  for (const [text, expected] of Object.entries(frames)) {
    it(`${text} sends ${expected}`, async () => {
      const { clock, sent, send } = busWith({ '10:8f': '01:90:00' });
      await Promise.all([send(parseCecCommand(text)), clock.run(2000)]);
      assert.equal(sent.join(' '), expected);
    });
  }

  it('volume goes to the TV when there is no receiver', async () => {
    const { clock, sent, send } = busWith();
    await Promise.all([send({ do: 'volume down' }, false), clock.run(1000)]);
    assert.deepEqual(sent, ['10:44:42', '10:45']);
  });

  it('toggle takes a TV that is silent for off', async () => {
    const { clock, sent, send } = busWith();
    await Promise.all([send({ do: 'toggle', to: 0 }), clock.run(2000)]);
    assert.deepEqual(sent, ['10:8f', '10:04']);
  });

  it('toggle fails for a device that refuses the question', async () => {
    const { clock, send } = busWith({ '10:8f': '01:00:8f:00' });
    await Promise.all([assert.rejects(send({ do: 'toggle', to: 0 }), /tv refuses to say/), clock.run(500)]);
  });

  it('a held volume key leaves no backlog', async () => {
    const { clock, sent, send } = busWith();
    const runner = createRunner({ clock, cec: () => ({ ready: true, send }) }, memoryLog());
    const steps = [{ kind: 'cec', cec: 'volume up' }];
    for (let held = 0; held < 3000; held += 100) {
      runner.run(steps, { repeat: held > 0 });
      await clock.run(100);
    }
    const atRelease = sent.length;
    await clock.run(10_000);
    assert.deepEqual([atRelease, sent.length], [20, 20]);
  });

  it("go through Kodi's built-ins when there is no adapter", () => {
    const acts = [];
    const outputs = { cec: () => undefined, kodi: () => ({ act: (text) => acts.push(text) }) };
    for (const text of ['on tv', 'standby tv']) cec.run({ cec: text }, outputs, {});
    assert.deepEqual(acts, ['CECActivateSource', 'CECStandby']);
    assert.throws(() => cec.run({ cec: 'input 2' }, outputs, {}), /no CEC adapter/);
  });

  it('are refused unless every byte and word is right', () => {
    for (const text of ['10:4', '10:04\nq', '10', 'on tv; q', 'input 0', 'on all', 'volume'])
      assert.throws(() => parseCecCommand(text), text);
    const words = fc.string({
      unit: fc.constantFrom('on', 'input', 'volume', 'up', 'tv', 'constructor', ...' :1f\n'),
      maxLength: 6,
    });
    holds(
      fc.property(words, (text) => {
        try {
          const { to = 0, port = 0, frame = [] } = parseCecCommand(text);
          return [to, port].every((n) => Number.isInteger(n) && n >= 0 && n < 16) && frame.length <= 16;
        } catch (error) {
          return error.name === 'Error';
        }
      }),
    );
  });
});

describe('CEC state', () => {
  const facts = {
    '0f:36': { 'cec.tv.power': 'standby' },
    '4f:36': {},
    '01:90:02': { 'cec.tv.power': 'on' },
    '0f:87:08:00:46': { 'cec.tv.vendor': 'Sony' },
    '5f:84:20:00:05': { 'cec.audio.address': '2.0.0.0' },
    '51:47:41:56:52': { 'cec.audio.name': 'AVR' },
    '51:7a:94': { 'cec.audio.muted': true, 'cec.audio.volume': 20 },
    '01:9e:05': { 'cec.tv.version': '1.4' },
    '41:1b:1a': { 'cec.playback1.deck': 'stop' },
    '0f:80:10:00:30:00': { 'cec.active_source': '3.0.0.0' },
    '4f:82:12:00': { 'cec.active_source': '1.2.0.0' },
    '01:90': {},
  };
  for (const [frame, expected] of Object.entries(facts)) {
    it(`${frame} is ${describeFrame(bytes(frame))}`, () =>
      assert.deepEqual(Object.fromEntries(factsOf(bytes(frame))), expected));
  }

  it('any frame can be described', () => {
    holds(
      fc.property(
        fc.array(fc.nat(255), { minLength: 1, maxLength: 16 }),
        (frame) => !/undefined|NaN|\n/.test(describeFrame(frame)),
      ),
    );
  });

  it('is refreshed once a minute, and not while a TV goes to sleep', async () => {
    const { clock, sent, bus } = busWith({ '10:8f': '01:90:00' });
    const refresh = refreshState(clock, bus, () => {});
    await clock.run(20_000);
    assert.deepEqual(sent.splice(0), ['10:8f', '15:8f', '10:46', '10:8c', '10:83', '10:9f']);
    await clock.run(60_000);
    assert.deepEqual(sent.splice(0), ['10:8f', '15:8f']);
    for (const frame of ['0f:87:08:00:46', '0f:36', '0f:84:00:00:00']) refresh.hear(bytes(frame));
    await clock.run(14_999);
    assert.deepEqual(sent, []);
    await clock.run(1);
    assert.deepEqual(sent, ['10:8f']);
  });
});
