import assert from 'node:assert/strict';
import fc from 'fast-check';
import { keyFinder, keyFrameOf, parseKeyTable, signalOf } from '../../src/ir/keytable.ts';
import { formatCode } from '../../src/ir/protocols.ts';
import { decodeRecording } from '../../src/ir/recording.ts';
import { drawRecording } from '../../src/ir/svg.ts';
import { parseXml } from '../../src/keymap/xml/parse.ts';
import { asSound, disturbed, press, random, UNKNOWN_REMOTES, wav } from '../support/ir-signals.ts';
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

const heard = (table, signal, file = 'f') =>
  keyFinder(parseKeyTable(table, file).keys)(
    keyFrameOf(signal.filter((length, index) => index > 0 || length > 0).map(Math.abs)),
  )?.key;

describe("Flipper's files", () => {
  const file = (...entries) =>
    `Filetype: IR signals file\nVersion: 1\n${entries.map((entry) => `#\n${entry}\n`).join('')}`;
  const parsed = (protocol, address, command) =>
    `name: Vol up\ntype: parsed\nprotocol: ${protocol}\naddress: ${address}\ncommand: ${command}`;

  for (const [protocol, address, command, expected] of [
    ['NEC', '04 00 00 00', '08 00 00 00', 'nec 0x408'],
    ['NECext', '86 6B 00 00', '12 ED 00 00', 'necx 0x866b12'],
    ['NECext', 'EE 87 00 00', '5D 9B 00 00', 'nec32 0x87ee9b5d'],
    ['NEC42', '08 00 00 00', '41 00 00 00', 'sanyo 0x841'],
    ['Samsung32', '07 00 00 00', '02 00 00 00', 'necx 0x70702'],
    ['Samsung32', '00 00 00 00', '02 00 00 00', 'necx 0x2'],
    ['RC5', '1E 00 00 00', '25 00 00 00', 'rc5 0x1e25'],
    ['RC5X', '00 00 00 00', '10 00 00 00', 'rc5 0x50'],
    ['RC6', '04 00 00 00', '5C 00 00 00', 'rc6_0 0x45c'],
    ['SIRC', '01 00 00 00', '15 00 00 00', 'sony12 0x10015'],
    ['SIRC15', '97 00 00 00', '2A 00 00 00', 'sony15 0x97002a'],
    ['SIRC20', '3A 09 00 00', '0B 00 00 00', 'sony20 0x1a490b'],
    ['Kaseikyo', '80 02 20 00', 'D0 03 00 00', 'kaseikyo 0x22080003dbd'],
    ['RCA', '0F 00 00 00', '54 00 00 00', 'rca 0xf2a'],
    ['Pioneer', 'A5 00 00 00', '1C 00 00 00', 'nec 0xa51c'],
  ])
    it(`${protocol} ${address} is sent and heard as ${expected}`, () => {
      const { keys, problems } = parseKeyTable(file(parsed(protocol, address, command)), '/a/My amp.ir');
      const frame = keyFrameOf(signalOf(keys[0], false).first);
      assert.deepEqual(
        [problems, keys[0].remote, keyFinder(keys)(frame).key, formatCode(frame)],
        [[], 'My_amp', 'Vol_up', expected],
      );
    });

  it('send a raw key as it was recorded, at its carrier, and no more than the kernel takes', () => {
    const frame = UNKNOWN_REMOTES['pulse width'](9).map(Math.abs);
    const table = file(
      `name: Up\ntype: raw\nfrequency: 36000\nduty_cycle: 0.33\ndata: ${Array(30).fill(frame.join(' ')).join(' ')}`,
    );
    const { carrier, first } = signalOf(parseKeyTable(table, 'f').keys[0], false);
    assert.deepEqual([carrier, first, heard(table, frame)], [36_000, Array(9).fill(frame).flat().slice(0, -1), 'Up']);
  });

  it('skip a key that cannot be read, with its line', () => {
    const { keys, problems } = parseKeyTable(
      file(parsed('NEC', '04', '08'), parsed('Nokia', '04', '08'), parsed('NEC', 'x', '08')),
      'f',
    );
    assert.deepEqual(
      [keys.length, problems.map(({ line, severity }) => `${line} ${severity}`)],
      [1, ['10 warning', '16 warning']],
    );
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
    assert.match(says(toml('grundig')), /^3 error: the protocol "grundig" is not supported/);
    assert.match(says(toml('nec') + toml('grundig')), /^8 warning: the protocol "grundig"/);
    assert.match(says(toml('unknown')), /^3 error: .*a device of type evdev/);
  });
  it('match a frame however its scancode is spelt, and say which entries no frame can match', () => {
    assert.equal(keyOf(toml('nec', '0xfb04f708 = "KEY_OK"')), 'KEY_OK');
    assert.match(says(toml('rc5', '0x1 = "KEY_A"\n0xeb01 = "KEY_B"')), /^6 warning: 0xeb01 \(KEY_B\) cannot match/);
  });
  it('that version 1.0.0 learnt still match a Denon remote, and either state of a toggle', () => {
    const old =
      toml('sharp', '0x2e1 = "KEY_A"') +
      toml('rc6', '0x8011840c = "KEY_B"\n0x80110401 = "KEY_C"\n0x80118401 = "KEY_D"');
    const frames = [
      ['denon', 0x2e1],
      ...[0x8011040c, 0x8011840c, 0x80110401, 0x80118401].map((code) => ['rc6_6a_32', code]),
    ];
    assert.deepEqual(
      frames.map(([protocol, scancode]) => heard(old, press({ protocol, scancode }))),
      ['KEY_A', 'KEY_B', 'KEY_B', 'KEY_C', 'KEY_D'],
    );
  });
  it('match timings with tolerance, but not those of the next key', () => {
    for (const frameOf of Object.values(UNKNOWN_REMOTES)) {
      const table = `[[protocols]]\nprotocol = "raw"\n[[protocols.raw]]\nkeycode = "KEY_OK"\nraw = '${frameOf(37).join(' ')}'`;
      const slow = (key) =>
        disturbed(
          frameOf(key).map((length) => length * 1.04),
          60,
          20,
          random(1),
        );
      assert.deepEqual(
        [36, 37, 38].map((key) => heard(table, slow(key))),
        [undefined, 'KEY_OK', undefined],
      );
    }
    assert.match(
      says('[[protocols]]\nprotocol = "raw"\n[[protocols.raw]]\nkeycode = "A"\nraw = "+1 +2"'),
      /^3 error: A: its timings/,
    );
  });
  it('describe a protocol by its timings', () => {
    const timings =
      'header_pulse = 9000\nheader_space = 4500\nbit_pulse = 500\nbit_0_space = 2250\nbit_1_space = 4500\nbits = 16\ntrailer_pulse = 500';
    const table = `[[protocols]]\nprotocol = "pulse_distance"\n${timings}\n[protocols.scancodes]\n0x2525 = "KEY_OK"`;
    assert.equal(heard(table, UNKNOWN_REMOTES['pulse distance'](37)), 'KEY_OK');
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
      '[[protocols.raw]]\n',
      'Filetype: IR\n',
      '\nname: A\n',
      '\ndata: 1 2 3',
      '"raw"',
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
