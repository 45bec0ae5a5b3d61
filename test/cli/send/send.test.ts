import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { readSendFlags } from '../../../src/cli/send/flags.ts';
import { send, withPauses } from '../../../src/cli/send/index.ts';
import { UsageError } from '../../../src/cli/shared/flags.ts';
import { buttonMessage, clientToken } from '../../../src/kodi/eventserver/packet.ts';
import { decodePacket } from '../../../src/kodi/eventserver/packet-decode.ts';
import { holds } from '../../support/property.ts';

const read = (line) => readSendFlags(line.split(' '));
const action = (text) => ({ type: 'action', kind: 'action', text });
const press = (map, name) => [buttonMessage(map, name, 'down'), buttonMessage(map, name, 'up')];

describe('send: flags', () => {
  it('keeps repeated flags in order, with the defaults of kodi-send', () => {
    assert.deepEqual(read('-a Up --button=x -d 5 -aDown --mouse 1,2 --log hi --notification=yo').sends, [
      action('Up'),
      ...press('KB', 'x'),
      { type: 'delay', ms: 5 },
      action('Down'),
      { type: 'mouse', flags: 1, x: 1, y: 2 },
      { type: 'log', level: 0, text: 'hi' },
      { type: 'notification', title: 'kodi-send', message: 'yo' },
    ]);
  });

  it('applies the last keymap and log level to what came before', () => {
    assert.deepEqual(read('--keymap XG --button up --log hi --keymap R1 --loglevel LOGERROR').sends, [
      ...press('R1', 'up'),
      { type: 'log', level: 3, text: 'hi' },
    ]);
  });

  it('takes every abbreviation that kodi-send takes', () => {
    assert.deepEqual(
      read('--ho tv --p=1 --k R1 --b up --a Up --d 1 --logl LOGINFO --log x --m 1,1 --n y'),
      read(
        '--host tv --port 1 --keymap R1 --button up -a Up -d 1 --loglevel LOGINFO --log x --mouse 1,1 --notification y',
      ),
    );
  });

  it('takes a value that looks like a flag, and grouped short flags', () => {
    assert.deepEqual(read('--log --help').sends, [{ type: 'log', level: 0, text: '--help' }]);
    const { verbose, sends } = read('-va Up');
    assert.deepEqual([verbose, sends], [true, [action('Up')]]);
  });

  for (const line of ['-?', '--he', '-a Up --help', '--host tv']) {
    it(`gives help for ${line}`, () => assert.equal(read(line).help, true));
  }

  for (const [line, message] of Object.entries({
    '--acton Up': /Did you mean "--action"/,
    '--lo x': /could be --log or --loglevel/,
    '--h tv': /could be --help or --host/,
    '-a': /--action needs a value/,
    '--help=1': /takes no value/,
    '-a Notification(a, b)': /unexpected argument "b\)"/,
    '--port 65536': /from 1 to 65535/,
    '-d soon': /whole number/,
    '--mouse 1': /X,Y/,
    '--loglevel LOGEROR': /Did you mean "LOGERROR"/,
    '--host tv --kodi den': /not both/,
    '--host=': /needs a value/,
  })) {
    it(`refuses ${line}`, () => assert.throws(() => read(line), message));
  }

  it('fails only with a usage error', () => {
    const word = fc.oneof(fc.string(), fc.constantFrom('-a', '-d', '--', '--m', '--port', '--=', '--__proto__', '1'));
    holds(
      fc.property(fc.array(word), (args) => {
        try {
          return Array.isArray(readSendFlags(args).sends);
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });
});

describe('send: order', () => {
  for (const [line, expected] of Object.entries({
    '-a A -a B': 'action action',
    '--b x --b y -a A --b z': 'button button button button 200 action 100 button button',
    '-a A -a B -d 150 --b x': 'action action 150 50 button button',
    '-a A -d 500 --b x --log y': 'action 500 button button log',
  })) {
    it(`${line} is sent as ${expected}`, () => {
      const sent = withPauses(read(line).sends).map((next) => next.ms ?? next.type);
      assert.equal(sent.join(' '), expected);
    });
  }
});

describe('send', () => {
  let kodi;
  let port;
  let packets;
  let folder;

  beforeEach(async () => {
    packets = [];
    kodi = createSocket('udp4').on('message', (datagram) => packets.push(decodePacket(datagram)));
    await once(kodi.bind(0, '127.0.0.1'), 'listening');
    port = kodi.address().port;
    folder = mkdtempSync(join(tmpdir(), 'send-'));
  });

  afterEach(() => {
    kodi.close();
    rmSync(folder, { recursive: true });
  });

  async function received(count) {
    while (packets.length < count) await once(kodi, 'message');
    return packets.map(({ message }) => message);
  }

  async function run(...args) {
    const { write } = process.stderr;
    let stderr = '';
    process.stderr.write = (text) => {
      stderr += text;
      return true;
    };
    try {
      return { status: await send(args), stderr };
    } finally {
      process.stderr.write = write;
    }
  }

  function config(text) {
    writeFileSync(join(folder, 'config.yaml'), text);
    return `--config=${join(folder, 'config.yaml')}`;
  }

  it('delivers in order, under a token that every run shares', async () => {
    const result = await run('--host=127.0.0.1', `--port=${port}`, '--button=x', '-a', 'Back');
    assert.deepEqual(result, { status: 0, stderr: '' });
    assert.deepEqual(await received(3), [...press('KB', 'x'), action('Back')]);
    assert.deepEqual(new Set(packets.map(({ token }) => token)), new Set([clientToken('send')]));
  });

  it('sends to the first Kodi of the config, or to the named one', async () => {
    const other = createSocket('udp4');
    await once(other.bind(0, '127.0.0.1'), 'listening');
    try {
      const at = (number) => `{ host: 127.0.0.1, event_port: ${number} }`;
      const flag = config(`kodi:\n  den: ${at(port)}\n  attic: ${at(other.address().port)}\n`);
      const atOther = once(other, 'message');
      assert.deepEqual(await run(flag, '--kodi=attic', '-a', 'Up'), { status: 0, stderr: '' });
      assert.deepEqual(decodePacket((await atOther)[0]).message, action('Up'));
      await run(flag, '-a', 'Down');
      assert.deepEqual(await received(1), [action('Down')]);
    } finally {
      other.close();
    }
  });

  it('exits 2 for an unknown Kodi or a bad config', async () => {
    const unknown = await run(config(`kodi: { den: { event_port: ${port} } }`), '--kodi=dan', '-a', 'Up');
    assert.equal(unknown.status, 2);
    assert.match(unknown.stderr, /Did you mean "den"/);
    const bad = await run(config(`kodi: { den: { event_port: ${port}, hots: x } }`), '-a', 'Up');
    assert.equal(bad.status, 2);
    assert.match(bad.stderr, /config\.yaml:1:/);
  });

  it('exits 1 with one line when it cannot send', async () => {
    const { status, stderr } = await run('--host=127.0.0.1', `--port=${port}`, '--log', 'x'.repeat(2 ** 20));
    assert.equal(status, 1);
    assert.match(stderr, /^kodi-bridge: cannot send to 127\.0\.0\.1:\d+: .*limit is \d+\.\n$/);
  });
});
