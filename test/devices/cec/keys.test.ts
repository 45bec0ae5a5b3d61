import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readCecKeys } from '../../../src/devices/cec/keys.ts';
import { formatFrame, parseLine } from '../../../src/devices/cec/line.ts';
import { describeSteps } from '../../../src/steps/step.ts';
import { loneEngine } from '../../support/engine.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { load } from '../../support/project.ts';
import { holds } from '../../support/property.ts';

const { setup } = load('');
const traffic = (frame) => `TRAFFIC: [   1775]\t>> ${frame}`;

/** Plays frames and pauses (in ms) through the default map. */
function play(script, timeout = 550) {
  const clock = fakeClock();
  const [events, buttons] = [[], []];
  const fire = ({ bound }) => buttons.push(describeSteps(bound.steps).replace('button ', ''));
  const engine = loneEngine({ device: 'tv', clock, setup, fire, unmapped: ({ key }) => buttons.push(key) });
  const keys = readCecKeys(clock, 'tv', timeout, (event) => {
    events.push(`${clock.now()} ${event.phase}`);
    engine.input(event);
  });
  for (const item of [...script, 60_000])
    typeof item === 'number' ? clock.advance(item) : keys.hear(parseLine(traffic(`01:${item}`)).frame);
  assert.equal(clock.pending, 0);
  return { events, buttons };
}
const acts = (...script) => play(script).buttons;

describe('CEC quirks', () => {
  it('no release: the key times out, and does not run away', () => {
    assert.deepEqual(play(['44:01']), { events: ['0 down', '550 up'], buttons: ['up'] });
  });
  it('one press and a much later release: the time-out is a setting', () => {
    assert.deepEqual(play(['44:01', 3000, '45'], 5000), { events: ['0 down', '3000 up'], buttons: ['up'] });
  });
  it('44 twice within a few ms is one press', () => {
    for (const gap of [3, 65]) assert.deepEqual(acts('44:01', gap, '44:01', 60, '45'), ['up']);
  });
  it('8b is a release', () => assert.deepEqual(play(['44:01', 90, '8b']).events, ['0 down', '90 up']));
  it("Samsung's 8a:91 and 8a:96 are whole taps", () => {
    assert.deepEqual(acts('8a:91', 100, '8a:91', 100, '8a:96'), ['back', 'back', 'livetv']);
  });
  it('41:24, 41:25 and 42:03 are play, pause and stop', () =>
    assert.deepEqual(acts('41:24', '41:25', '42:03'), ['play', 'pause', 'stop']));
  it("Toshiba's vendor commands are the top menu and the DVD menu", () => {
    const { buttons, events } = play([
      'a0:00:00:39:44:10',
      70,
      'a0:00:00:39:45',
      'a0:00:00:39:44:11',
      70,
      'a0:00:00:39:45',
    ]);
    assert.deepEqual([buttons, events.at(-1)], [['topmenu', 'dvdmenu'], '140 up']);
  });
  it("Philips's endless Info is one press, even around another key", () => {
    const endless = Array(20).fill(['44:35', 400]).flat();
    assert.deepEqual(acts(...endless, '44:01', 60, '45', ...endless), ['info', 'up']);
    assert.deepEqual(acts('44:35', 60, '45', 200, '44:35', 60, '45'), ['info', 'info']);
  });
  it('44 with no key is ignored, and of several operands the first counts', () => {
    assert.deepEqual(acts('44', 100, '44:02:01', '45'), ['down']);
  });
  it('a held key repeats between slow frames, until its release', () => {
    assert.deepEqual(acts('44:41', 450, '44:41', 250, '45'), Array(4).fill('volumeplus'));
  });
});

describe('CEC keys', () => {
  it("reach the buttons of Kodi's own table", () => {
    const table = `00 select 01 up 02 down 03 left 04 right 09 rootmenu 0a title 0b contentsmenu 0c menu 0d back 10 topmenu
      11 dvdmenu 20 zero 21 one 22 two 23 three 24 four 25 five 26 six 27 seven 28 eight 29 nine 2a title 2b enter 2c clear
      2f title 30 channelplus 37 channelplus 31 channelminus 38 channelminus 32 teletext 76 teletext 33 language 35 info
      40 power 6b power 6c power 41 volumeplus 42 volumeminus 43 mute 65 mute 66 mute 44 play 45 stop 46 pause 47 record
      48 reverse 49 forward 4a eject 4b skipplus 4c skipminus 51 subtitle 53 guide 96 livetv 71 blue 72 red 73 green
      74 yellow 91 back`;
    for (const [, code, button] of table.matchAll(/(\w\w) (\w+)/g))
      assert.deepEqual([code, ...acts(`44:${code}`)], [code, button]);
  });

  it('that have a name are all in the default map', () => {
    const all = Array.from({ length: 256 }, (_, code) => acts(`44:${formatFrame([code])}`)[0]);
    assert.deepEqual(
      all.filter((result) => result.startsWith('KEY_')),
      [],
    );
  });

  it('give every down one up, for any frames', () => {
    const byte = fc.oneof(fc.constantFrom(0x44, 0x45, 0x35, 0x8a, 0x91, 0x01), fc.nat(255));
    const frame = fc.array(byte, { minLength: 1, maxLength: 3 }).map(formatFrame);
    holds(
      fc.property(fc.array(fc.oneof(frame, fc.nat(700))), (script) => {
        assert.match(
          play(script)
            .events.map((event) => event.split(' ')[1][0])
            .join(''),
          /^(dr*u)*$/,
        );
      }),
    );
  });
});

describe("cec-client's lines", () => {
  it('read back any frame, and none from within other text', () => {
    holds(
      fc.property(
        fc.array(fc.nat(255), { minLength: 1, maxLength: 16 }),
        fc.string({ minLength: 1 }),
        (frame, text) => {
          assert.deepEqual(parseLine(traffic(formatFrame(frame))), { type: 'frame', incoming: true, frame });
          assert.notEqual(parseLine(`DEBUG: ${text}${traffic('01:44:01')}`)?.type, 'frame');
        },
      ),
    );
  });
  it('are ready at "registered", and not at "connection opened"', () => {
    const registered =
      'NOTICE:  [  900]\tCEC client registered: libCEC version = 6.0.2, logical address(es) = Playback 1 (4) , physical address: 2.1.0.0';
    assert.deepEqual(parseLine(registered), { type: 'ready', address: 4, physical: 0x2100 });
    assert.equal(parseLine('NOTICE:  [  100]\tconnection opened'), undefined);
  });
});
