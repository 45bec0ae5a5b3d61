import assert from 'node:assert/strict';
import fc from 'fast-check';
import { keyFinder, parseKeyTable } from '../../src/ir/keytable.ts';
import { formatCode } from '../../src/ir/protocols.ts';
import { decodeRecording } from '../../src/ir/recording.ts';
import { drawRecording } from '../../src/ir/svg.ts';
import { parseXml } from '../../src/keymap/xml/parse.ts';
import { asSound, press, wav } from '../support/ir-signals.ts';
import { holds } from '../support/property.ts';

const signal = press({ protocol: 'nec', scancode: 0x408 }, { frames: 2, pause: 50_000 });
const samples = asSound(signal);
const auHeader = Buffer.from(Uint32Array.of(0x2e736e64, 24, 0xffffffff, 3, 44_100, 1).buffer).swap32();
const au = Buffer.concat([auHeader, Buffer.from(samples.slice().buffer).swap16()]);
const mode2 = `Using driver default on device /dev/lirc0\n${signal.map((us) => `${us > 0 ? 'pulse' : 'space'} ${Math.abs(us)}`).join('\n')}`;

describe('recordings', () => {
  const files = {
    WAV: wav(samples),
    AU: au,
    'one integer a line': samples.join('\n'),
    'one integer a line, at another rate': asSound(signal, { rate: 22_050 }).join('\r\n'),
    "mode2's text": mode2,
    "mode2's text in UTF-16": Buffer.from(`\ufeff${mode2}`, 'utf16le'),
    "ir-ctl's text": signal
      .slice(1)
      .map((us) => (us > 0 ? `+${us} ` : us < -2e4 ? `# timeout ${-us}\n` : `${us} `))
      .join(''),
  };
  for (const [name, content] of Object.entries(files)) {
    it(`reads ${name}`, () => {
      const { frames } = decodeRecording(Buffer.from(content));
      assert.deepEqual(
        frames.map((frame) => [formatCode(frame), frame.repeat]),
        [
          ['nec 0x408', false],
          ['nec 0x408', true],
        ],
      );
    });
  }

  it('names the line that it cannot read, and the cure for other sound', () => {
    assert.throws(() => decodeRecording(Buffer.from('pulse 1\nplus 2')), { line: 2 });
    assert.throws(() => decodeRecording(wav(samples).fill(8, 34, 35)), /not 16-bit PCM. Convert it/);
  });

  it('answers any damage to a header or a text with frames or a plain message', () => {
    const starts = fc.constantFrom(...[wav(samples), au, Buffer.from(mode2)].map((bytes) => bytes.subarray(0, 80)));
    holds(
      fc.property(starts, fc.array(fc.tuple(fc.nat(50), fc.nat(255))), fc.nat(80), (start, changes, length) => {
        const bytes = Buffer.from(start);
        for (const [at, value] of changes) bytes[at] = value;
        try {
          return Array.isArray(decodeRecording(bytes.subarray(0, length)).frames);
        } catch (error) {
          return error.name === 'Error' && error.message.endsWith('.');
        }
      }),
    );
  });

  it('draws a row for each frame, as valid SVG', () => {
    const { root } = parseXml(drawRecording(decodeRecording(wav(samples))), 'svg');
    const labels = root.children.filter(({ name }) => name === 'g').map(({ children }) => children[0].text);
    assert.deepEqual(labels, ['0.050 s: nec 0x408', '0.158 s: nec 0x408 repeat']);
  });
});

describe('key tables', () => {
  const toml = (protocol, codes = '0x408 = "KEY_OK"') =>
    `[[protocols]]\nname = "sofa"\nprotocol = "${protocol}"\n[protocols.scancodes]\n${codes}\n`;
  const keyOf = (text, protocol = 'nec') =>
    keyFinder(parseKeyTable(text, 'f').keys)({ protocol, scancode: 0x408 })?.key;
  const says = (text) =>
    parseKeyTable(text, 'f')
      .problems.map(({ line, severity, message }) => `${line} ${severity}: ${message}`)
      .join('\n');

  it('are TOML, or plain lines with or without a header', () => {
    for (const text of [toml('NEC'), '# table sofa, type: NEC\n0x0408 KEY_OK # middle', '1032 KEY_OK'])
      assert.equal(keyOf(text), 'KEY_OK');
  });
  it('match only their own protocol', () => assert.equal(keyOf(toml('nec'), 'rc5'), undefined));
  it('name a protocol that is not supported, and load beside it what is', () => {
    assert.match(says(toml('imon')), /^3 error: the protocol "imon" is not supported/);
    assert.match(says(toml('nec') + toml('imon')), /^8 warning: the protocol "imon"/);
  });
  it('give the line of a mistake', () => {
    assert.match(says(toml('nec', '0x1 = "KEY_A"\n0xZZ = "KEY_B"')), /^6 error: expected a scancode/);
    assert.match(says(toml('nec', '0x1 = KEY_A')), /^5 error: this is not valid TOML/);
  });
  it('give keys or problems for any text', () => {
    const piece = fc.constantFrom(
      '[[protocols]]',
      '[protocols.scancodes]',
      'protocol',
      '"nec"',
      '0x1',
      'KEY_A',
      '# table ',
      'type:',
      ...'= \n"[',
    );
    holds(
      fc.property(fc.string({ unit: piece, maxLength: 20 }), (text) => {
        const { keys, problems } = parseKeyTable(text, 'f');
        return keys.length + problems.length > 0;
      }),
    );
  });
});
