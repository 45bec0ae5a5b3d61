import assert from 'node:assert/strict';
import { parseBroadcast } from '../../src/devices/lirc/line.ts';
import { describeSteps } from '../../src/steps/step.ts';
import { loadKeymaps } from '../support/project.ts';

describe("Kodi's rules for names", () => {
  function taps(files, keys, window = undefined) {
    const { setup, messages } = loadKeymaps(files);
    const tapOf = (name) => {
      const source = { ...parseBroadcast(`0000000000000001 00 ${name} sofa`), device: 'ir' };
      return describeSteps(setup.keymap.resolve(source, { layers: [], window })?.tap.steps ?? []);
    };
    return [...keys.map(tapOf), ...messages];
  }
  const lircmap = (tags, device = 'sofa') => `<lircmap><remote device="${device}">${tags}</remote></lircmap>`;

  it('quotes around the name of a key do not count, from lircd or in a keymap', () => {
    const files = { a: lircmap("<menu>Menu</menu><info>'Info'</info>"), b: `keys: { "'Red'": Stop }` };
    assert.deepEqual(taps(files, ["'Menu'", '"Menu"', "'Info'", "'Red'"]), [
      'button menu',
      'button menu',
      'button info',
      'Stop',
    ]);
    assert.equal(parseBroadcast("1 0 'Menu'_EVUP sofa").key, 'Menu_EVUP');
  });

  it('an exact match of case wins, with no warning', () => {
    const keys = ['Multimon', 'MultiMon', 'MULTIMON'];
    assert.deepEqual(taps({ a: lircmap('<menu>Multimon</menu><start>MultiMon</start>') }, keys), [
      'button menu',
      'button start',
      'button start',
    ]);
    assert.deepEqual(taps({ a: 'keys: { Multimon: Info, MultiMon: Stop }' }, keys), ['Info', 'Stop', 'Stop']);
  });

  it('of two such keys, a later file or a window changes only the one that it spells', () => {
    const files = { a: 'keys: { a: Info, A: Stop }', b: 'windows: { Home: { a: Mute } }' };
    assert.deepEqual(taps(files, ['a', 'A'], 10000), ['Mute', 'Stop']);
  });

  it("another remote's two spellings leave this one's letter case free", () =>
    assert.deepEqual(
      taps({ a: lircmap('<menu>Ok</menu><start>OK</start>', 'other'), b: 'keys: { OK: Info }' }, ['Ok']),
      ['Info'],
    ));

  it('a window of a newer Kodi works', () =>
    assert.deepEqual(taps({ a: 'windows: { peripherals: { KEY_A: Info }, TVProviders: {} }' }, ['KEY_A'], 10149), [
      'Info',
    ]));

  it('a window that is unknown is a warning, and binds nothing elsewhere', () => {
    const [tap, message] = taps({ a: 'windows: { Hoem: { KEY_A: Info } }' }, ['KEY_A']);
    assert.equal(tap, '');
    assert.match(message, /^a:1:12: warning: unknown window "Hoem". Did you mean "home"\?/);
  });
});

describe('a keymap in another code page', () => {
  const warnings = (hex) =>
    loadKeymaps({
      k: Buffer.concat([Buffer.from('keys:\n  KEY_A: { notify: "'), Buffer.from(hex, 'hex'), Buffer.from('" }')]),
    }).messages;
  for (const [name, hex] of Object.entries({
    'Shift-JIS katakana': '8365838c8372',
    'Shift-JIS hiragana': '82cd82a2',
    'Shift-JIS kanji': '93fa967b',
    Big5: 'aaf9b961',
    'EUC-KR': 'c7f6b0fc',
    'Windows-1250': '57b3b9637a',
    'ISO-2022-JP': '1b2442244f24241b2842',
  }))
    it(`gets a warning for ${name}`, () => assert.match(warnings(hex).join(), /k:2:\d+: warning: .*another code page/));

  it('gets none for Western text', () => {
    const text =
      'T\xfcr \xd6l: gr\xf6\xdfer, \xabd\xe9j\xe0\xbb, \xbfQui\xe9n?, a\xe7\xe3o, 20\xb0C, 5 \x80, it\x92s \x93on\x94 \x96 m\xb2';
    assert.deepEqual(warnings(Buffer.from(text, 'latin1').toString('hex')), []);
  });
});
