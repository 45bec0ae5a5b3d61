import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseXml } from '../../src/keymap/xml/parse.ts';
import { describeSteps } from '../../src/steps/step.ts';
import { loadKeymaps } from '../support/project.ts';
import { holds } from '../support/property.ts';

const remote = (inner) => `<keymap><global><remote>${inner}</remote></global></keymap>`;
const lircmap = (inner, attribute = 'device="sofa"') => `<lircmap><remote ${attribute}>${inner}</remote></lircmap>`;

function does(content, key = 'KEY_UP', gesture = 'tap') {
  const { setup, messages } = loadKeymaps({ 'k.xml': content });
  assert.ok(setup, messages.join('\n'));
  return describeSteps(setup.keymap.resolve({ key, remote: 'sofa', device: 'ir' }, { layers: [] })[gesture].steps);
}
const says = (content, config = '') => loadKeymaps({ 'k.xml': content }, config).messages;

describe('XML that Kodi accepts', () => {
  const umlaut = remote('<up>Notification(Tür,auf)</up>');
  const cases = {
    'a bare ampersand': [
      remote('<up>RunPlugin(plugin://x/?a=1&b=2&amp;c=&#51;)</up>'),
      'RunPlugin(plugin://x/?a=1&b=2&c=3)',
    ],
    'dashes in comments': [remote('<!-- a -- b --><!------ <a> ------><up>Stop</up>'), 'Stop'],
    'attributes with no space between': [remote('<up id="1"mod="longpress">Stop</up>'), 'Stop', 'KEY_UP', 'hold'],
    'an attribute with no quotes': [lircmap('<red>KEY_UP</red>', 'device=sofa'), 'button red'],
    'Latin-1': [Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${umlaut}`, 'latin1'), 'Notification(Tür,auf)'],
    'UTF-16': [Buffer.from(`\ufeff${umlaut}`, 'utf16le'), 'Notification(Tür,auf)'],
    'spaces around a key': [lircmap('<red> KEY_UP </red>'), 'button red'],
    'a key mapped twice': [lircmap('<up>A</up><down>B</down><up>B</up>'), 'button up', 'B'],
    'other letter case': [lircmap('<OBC12>key_up</obc12>').toUpperCase(), 'button obc12 (R2)'],
    'a doctype and CDATA': [`<!DOCTYPE keymap>\n${remote('<up><![CDATA[RunScript(a<b)]]></up>')}`, 'RunScript(a<b)'],
  };
  for (const [name, [content, result, ...rest]] of Object.entries(cases)) {
    it(`reads ${name}`, () => assert.equal(does(content, ...rest), result));
  }
});

describe('XML that cannot be read', () => {
  const cases = {
    'an empty file': ['', /^k.xml:1:1: this file is empty/],
    'a tag that starts with a digit': [remote('\n  <3d>Stop</3d>'), /^k.xml:2:3: <3d> is not a valid tag/],
    'a mismatched tag': [
      remote('<up>\nStop</down>'),
      /^k.xml:2:5: found <\/down>, but <up> is still open from line 1\.$/,
    ],
    'a file cut short': ['<keymap>\n<global>', /^k.xml:2:1: <global> is never closed/],
    'another kind of XML': ['<settings/>', /^k.xml:1:1: expected <keymap> or <lircmap>/],
    entities: ['<!DOCTYPE k [<!ENTITY a "b">]><keymap/>', /entities cannot be defined/],
    'deep nesting': ['<a>'.repeat(100_000), /nested more than 32 levels/],
    'a file over 2 MB': [remote(' '.repeat(2 ** 21)), /larger than the limit of 2 MB/],
  };
  for (const [name, [content, message]] of Object.entries(cases)) {
    it(`explains ${name}`, () => assert.match(says(content).join('\n'), message));
  }

  it('gives elements or a placed problem for any text', () => {
    const piece = fc.constantFrom(
      ...'<>/="\'& \na;#',
      '<a>',
      '</a>',
      '<b x=1/>',
      '<!--',
      '-->',
      '&#0;',
      '<![CDATA[',
      ']]>',
      '<?',
      '?>',
    );
    holds(
      fc.property(fc.string({ unit: piece, maxLength: 14 }), (inner) => {
        const { root, problem } = parseXml(`<k>${inner}</k>`, 'f');
        assert.ok(
          root ? root.name === 'k' : problem.line <= inner.split('\n').length && !/not valid XML/.test(problem.message),
        );
      }),
    );
  });

  it('reads back any action that is escaped', () => {
    holds(
      fc.property(fc.string(), (text) => {
        const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
        return parseXml(`<k>${escaped}</k>`, 'f').root.text === text.trim();
      }),
    );
  });
});

describe('warnings', () => {
  it('name unknown actions, buttons, windows and sections, with their lines', () => {
    const file = [
      '<keymap>',
      '<Hoem/>',
      '<global><remoet/><remote>',
      '<selct>Back</selct>',
      '<up>Bakc</up>',
      '</remote></global></keymap>',
    ];
    assert.deepEqual(says(file.join('\n')), [
      'k.xml:2:1: warning: unknown window "Hoem". Did you mean "home"?',
      'k.xml:3:9: warning: unknown section "remoet". Did you mean "remote"?',
      'k.xml:4:1: warning: unknown Kodi button "selct". Did you mean "select"?',
      'k.xml:5:1: warning: unknown Kodi action "Bakc". Did you mean "back"?',
    ]);
  });

  const never = {
    'an entry that a later one replaces': [remote('<up>Stop</up>\n<up>Info</up>'), /:1:25: .*line 2 replaces it/],
    'a key that is mapped again': [lircmap('<up>A</up>\n<down>A</down>'), /line 2 maps the same key to <down>/],
    'a button that no key is': [
      '<keymap><global><universalremote><obc9>Stop</obc9></universalremote></global></keymap>',
      /no key is the button <obc9>/,
    ],
    'a joystick with no device': [
      '<keymap><global><joystick name="a"/></global></keymap>',
      /no device of type joystick/,
    ],
    'a layer that nothing enters': ['layers: { amp: {} }', /no step says `layer: enter amp`/],
    'a hold on a sequence': ['keys: { A B: { hold: Stop } }', /a sequence has no hold/],
    'a window with no JSON-RPC': [
      'windows: { Home: { A: Stop } }',
      /need JSON-RPC/,
      'kodi: { a: { rpc_port: false } }',
    ],
    'an unknown window in a built-in': [
      'keys: { A: ActivateWindow(Vidoes) }',
      /unknown window "Vidoes". Did you mean "videos"/,
    ],
    'an unknown action in YAML': ['keys: { A: Bakc }', /^k.xml:1:12: warning: unknown Kodi action "Bakc"/],
  };
  for (const [name, [content, message, config]] of Object.entries(never)) {
    it(`point at ${name}`, () => {
      const { messages } = loadKeymaps({ [content.startsWith('<') ? 'k.xml' : 'k.yml']: content }, config);
      assert.match(messages.join('\n').replace('k.yml', 'k.xml'), message);
    });
  }
});
