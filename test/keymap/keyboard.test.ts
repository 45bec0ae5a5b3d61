import assert from 'node:assert/strict';
import fc from 'fast-check';
import { keyCode } from '../../src/devices/evdev/names.ts';
import { readChord } from '../../src/keymap/chords.ts';
import { keyboardKey, keyboardKeyWithCode } from '../../src/kodi/names/keyboard.ts';
import { describeSteps } from '../../src/steps/step.ts';
import { command } from '../support/command.ts';
import { folderWith, loadKeymaps } from '../support/project.ts';
import { holds } from '../support/property.ts';

const DEVICES = 'devices: { kb: { type: evdev, match: flirc } }';
const [GRABBED, SHARED, RECEIVER] = [{ keyboard: true, grabbed: true }, { keyboard: true }, { grabbed: true }];
const keyboard = (elements) => `<keymap><global><keyboard>${elements}</keyboard></global></keymap>`;

/** What keys such as `LEFTCTRL P` do, the last one pressed while the others are held. */
function does(files, traits, typed, window = undefined) {
  const { setup, messages } = loadKeymaps(files, DEVICES);
  assert.deepEqual(messages, []);
  const keys = typed.split(' ').map((name) => ({ key: `KEY_${name}`, remote: 'kb', kind: 'remote', ...traits }));
  const source = { ...keys.pop(), device: 'kb', held: keys.length > 0 ? keys : undefined };
  const asked = setup.keymap.windowsOf(source).includes(window) ? window : undefined;
  const { tap, hold } = setup.keymap.resolve(source, { layers: [], window: asked }) ?? {};
  return [tap, hold].flatMap((bound) => (bound ? describeSteps(bound.steps) : [])).join(' / ');
}

describe('a keyboard', () => {
  for (const [typed, expected, window] of [
    ['SPACE', 'button space (KB)'],
    ['DOT', 'button period (KB)'],
    ['LEFTSHIFT EQUAL', 'button plus (KB)'],
    ['LEFTSHIFT UP', 'button up (KB)'],
    ['ENTER', 'button return (KB) / ContextMenu'],
    ['ENTER', 'button return (KB) / PlayPause', 12005],
    ['RIGHTCTRL LEFTSHIFT P', 'Play'],
    ['LEFTCTRL B', 'SkipPrevious'],
    ['LEFTCTRL B', 'CreateBookmark', 12005],
    ['LEFTCTRL Q', ''],
    ['LEFTSHIFT A', 'button A (text)', 10103],
    ['7', 'button 7 (text)', 10109],
    ['RED', 'button red'],
  ])
    it(`that is grabbed passes on ${typed}${window ? ` in window ${window}` : ''}`, () =>
      assert.equal(does({}, GRABBED, typed, window), expected));

  it('that is not grabbed keeps the built-in map, and passes nothing on', () =>
    assert.deepEqual(
      ['SPACE', 'DOT', 'ENTER', 'LEFTCTRL P', 'LEFTCTRL UP'].map((typed) => does({}, SHARED, typed)),
      ['', 'button title', 'button select', '', 'button up'],
    ));

  it('behind an IR receiver passes on only what the built-in map lacks', () => {
    const files = { k: keyboard('<up>Stop</up><x>Mute</x>') };
    assert.deepEqual(
      ['SPACE', 'UP', 'X'].map((typed) => does(files, RECEIVER, typed)),
      ['button space (KB)', 'button up', 'Mute'],
    );
  });

  it('presses the keys of <keyboard>, by name or id, with their modifiers', () => {
    const files = {
      k: keyboard(`<p>Info</p><p mod="Shift, ctrl">Stop</p><p mod="ctrl,longpress">Mute</p><esc>Menu</esc>
        <key id="61517">Play</key><key id="0x1f04e">Pause</key><key id="61518" mod="alt">Left</key><plus>Right</plus>`),
    };
    const typed = [
      'P',
      'LEFTCTRL LEFTSHIFT P',
      'LEFTCTRL P',
      'ESC',
      'M',
      'LEFTCTRL N',
      'RIGHTALT N',
      'LEFTSHIFT EQUAL',
      'LEFTALT P',
    ];
    for (const traits of [GRABBED, SHARED])
      assert.deepEqual(
        typed.map((keys) => does(files, traits, keys)),
        ['Info', 'Stop', traits.grabbed ? 'Pause / Mute' : 'Mute', 'Menu', 'Play', 'Pause', 'Left', 'Right', ''],
      );
    assert.equal(does(files, {}, 'P'), '');
  });

  it("gives way to the user's keymap, whose plain key is not that key with Ctrl", () => {
    const files = { k: 'keys: { KEY_ENTER: Info, KEY_P: Stop, KEY_X: { hold: Mute } }' };
    assert.deepEqual(
      ['ENTER', 'P', 'LEFTCTRL P', 'X'].map((typed) => does(files, GRABBED, typed)),
      ['Info', 'Stop', 'Pause', 'button x (KB) / Mute'],
    );
  });

  it('has only keys that the kernel has, each with a code of its own', () => {
    const known = Array.from({ length: 256 }, (_, code) => keyboardKeyWithCode(code)).filter(Boolean);
    assert.equal(new Set(known.map(({ name }) => name)).size, known.length);
    for (const [key, code] of Object.entries({
      KEY_ENTER: 0x0d,
      KEY_KP9: 0x79,
      KEY_END: 0x89,
      KEY_PLAYPAUSE: 0xbd,
      KEY_SLEEP: 0xdf,
    }))
      assert.deepEqual([keyboardKey(key).code, keyCode(key) > 0], [code, true]);
  });
});

describe('a chord', () => {
  it('in a sequence, or with an unknown modifier, gets a warning', () => {
    const { messages } = loadKeymaps(
      { a: 'keys: { ctrl+KEY_X KEY_1: Stop }', b: keyboard('<p mod="crtl">Stop</p>') },
      DEVICES,
    );
    assert.match(
      messages.join('\n'),
      /b:1:\d+: warning: unknown modifier "crtl". Did you mean "ctrl".*\na:1:9: .*part of a sequence/,
    );
  });

  it('is explained', async () => {
    const folder = folderWith({ 'kodi-bridge.yaml': 'keymaps: k', k: 'keys: { ctrl+shift+KEY_P: Stop }' });
    const { out } = await command(folder, ['explain', 'KEY_P+shift+ctrl']).exited;
    assert.match(out, /^KEY_P\+shift\+ctrl tap: Stop/);
  });

  it('reads the same in any order', () => {
    const parts = fc.uniqueArray(
      fc.constantFrom('ctrl', 'shift', 'key_leftalt', 'key_p', 'axis2+', 'axis1-', 'button1'),
      { minLength: 2, maxLength: 6 },
    );
    const read = (names) =>
      readChord(names.join('+'))
        .map(({ held, last }) => `${held.toSorted()} ${last}`)
        .sort();
    holds(
      fc.property(parts, (names) => {
        assert.notDeepEqual(read(names), []);
        assert.deepEqual(read(names), read(names.toReversed()));
      }),
    );
  });
});
