import assert from 'node:assert/strict';
import fc from 'fast-check';
import { followAddress } from '../../src/kodi/address.ts';
import { createButtons } from '../../src/kodi/eventserver/buttons.ts';
import { followFrames } from '../../src/kodi/frame-pacing.ts';
import { createKeyQueue } from '../../src/kodi/key-queue.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { memoryLog } from '../support/memory-log.ts';
import { holds } from '../support/property.ts';

/** A model of Kodi, which takes one action and then one button per frame. While `busy`, it answers between frames only. */
function model({ frame = 40, rpc = true, busy = false } = {}) {
  const clock = fakeClock();
  const lanes = { action: [], button: [] };
  const asked = [];
  const kodi = { clock, acted: [], frozen: false };
  const draw = () => {
    clock.after(frame, draw);
    if (kodi.frozen) return;
    for (const answer of asked.splice(0)) answer();
    kodi.acted.push(...lanes.action.splice(0, 1), ...lanes.button.splice(0, 1));
  };
  clock.after(frame, draw);
  const ask = () => (rpc ? new Promise((answer) => (busy || kodi.frozen ? asked.push(answer) : answer())) : undefined);
  const queue = createKeyQueue(clock, followFrames(clock, ask));
  const push = (lane, name, repeat = false) => queue.push(lane, repeat, () => lanes[lane].push(name));
  return Object.assign(kodi, { lanes, queue, push });
}

describe('the key queue', () => {
  it('sends a press at once', () => {
    const kodi = model();
    kodi.push('button', 'up');
    assert.deepEqual(kodi.lanes.button, ['up']);
  });

  it('keeps buttons and actions in order, on a fast or a slow Kodi', async () => {
    const speeds = fc.constantFrom({ frame: 16 }, { frame: 50 }, { frame: 200, busy: true }, { frame: 42, rpc: false });
    const presses = fc.array(fc.constantFrom('button', 'action'), { maxLength: 10 });
    const property = fc.asyncProperty(speeds, presses, async (speed, lanes) => {
      const kodi = model(speed);
      for (const [index, lane] of lanes.entries()) kodi.push(lane, index);
      await kodi.clock.run(Math.max(speed.frame, 50) * 35);
      assert.deepEqual(kodi.acted, [...lanes.keys()]);
    });
    await holds(property, 40);
  });

  it('gives a frame 50 ms, however quickly Kodi answers', async () => {
    const clock = fakeClock();
    const drawn = [];
    followFrames(clock, async () => 'at once').next(() => drawn.push(clock.now()));
    await clock.run(100);
    assert.deepEqual(drawn, [50]);
  });

  it('passes a burst of 200, drops the rest of a flood, and is free again within 11 s', async () => {
    const kodi = model();
    const passed = Array.from({ length: 20_000 }, (_, index) => kodi.push('button', index));
    assert.ok(passed.slice(0, 200).every(Boolean));
    assert.ok(!passed.slice(210).some(Boolean));
    await kodi.clock.run(11_000);
    assert.equal(kodi.queue.settled(), undefined);
  });

  it("spreads a burst over frames, so that Kodi's socket cannot overflow", async () => {
    const kodi = model();
    for (let index = 0; index < 200; index++) kodi.push('button', index);
    assert.equal(kodi.lanes.button.length, 50);
    await kodi.clock.run(160);
    assert.deepEqual([...kodi.acted, ...kodi.lanes.button], [...Array(200).keys()]);
  });

  it('is free within 10 s of a flood that keeps changing between buttons and actions', async () => {
    const kodi = model();
    for (let index = 0; index < 20_000; index++) kodi.push(index % 2 ? 'button' : 'action', index);
    await kodi.clock.run(9000);
    assert.equal(kodi.queue.settled(), undefined);
  });

  it('leaves a frozen Kodi at most 4 actions from a 2 s hold', async () => {
    const kodi = model();
    kodi.frozen = true;
    kodi.push('action', 'VolumeUp');
    await kodi.clock.run(400);
    for (let held = 400; held < 2000; held += 100) {
      kodi.push('action', 'VolumeUp', true);
      await kodi.clock.run(100);
    }
    assert.equal(kodi.lanes.action.length, 3);
  });
});

describe('buttons', () => {
  it('follow a press with spare ups before Kodi would start to repeat, then fall silent', () => {
    const clock = fakeClock();
    const sent = [];
    createButtons(clock, 1, (datagram) => sent.push([clock.now(), datagram.readUInt16BE(34)])).send('R1', 'up', false);
    clock.advance(5000);
    assert.deepEqual(sent, [[0, 0x13], ...[0, 150, 300, 450, 600].map((at) => [at, 0x15])]);
    assert.equal(clock.pending, 0);
  });

  it('release the last 64 that were pressed, when a stalled Kodi answers', async () => {
    const clock = fakeClock();
    const sent = [];
    const buttons = createButtons(clock, 1, (datagram) => sent.push(datagram));
    for (const name of [...Array(70).keys(), 0]) buttons.send('CC:pad', `${name + 1}`, false);
    const ups = sent.filter((_, index) => index % 2).slice(-64);
    const woken = {};
    followFrames(clock, () => new Promise((resolve) => Object.assign(woken, { resolve })), buttons.releaseRecent).next(
      () => {},
    );
    await clock.run(5000);
    sent.length = 0;
    woken.resolve();
    await clock.run(0);
    assert.deepEqual(sent, ups);
    await clock.run(5000);
    assert.deepEqual(sent, Array(5).fill(ups).flat());
  });
});

describe("Kodi's name", () => {
  it('keeps its last address while it does not resolve, says so once, and follows a move', async () => {
    const clock = fakeClock();
    const log = memoryLog();
    const seen = [];
    let address = '127.0.0.2';
    const resolve = async () => address ?? Promise.reject(Object.assign(new Error(), { code: 'ENOTFOUND' }));
    followAddress({ host: 'den', clock, log, resolve, onAddress: (found) => seen.push(found) });
    await clock.run(1000);
    address = undefined;
    await clock.run(600_000);
    address = '127.0.0.3';
    await clock.run(30_000);
    assert.deepEqual(seen, ['127.0.0.2', '127.0.0.3']);
    assert.deepEqual(log.lines, ['cannot look up den: the name does not resolve. Still using 127.0.0.2.']);
  });
});
