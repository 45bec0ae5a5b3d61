import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import { createLink } from '../../../src/base/link.ts';
import { parseRpcMessage } from '../../../src/kodi/rpc/calls.ts';
import { connectRpc } from '../../../src/kodi/rpc/connection.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { fakeKodi } from '../../support/fake-kodi.ts';
import { memoryLog } from '../../support/memory-log.ts';
import { holds } from '../../support/property.ts';
import { eventually, freePort, stopAfterEach } from '../../support/running.ts';

const never = () => new Promise(() => {});

describe('JSON-RPC', () => {
  const use = stopAfterEach();

  async function connected(answers) {
    const kodi = await use(fakeKodi({ answers }));
    const client = { clock: fakeClock(), log: memoryLog(), session: undefined, heard: [], kodi };
    await use(
      connectRpc({
        address: '127.0.0.1',
        port: kodi.rpcPort,
        clock: client.clock,
        link: createLink('den', client.log),
        onSession: (session) => Object.assign(client, { session }),
        onNotification: (...notification) => client.heard.push(notification),
      }),
    );
    await eventually(() => !!client.session);
    return client;
  }

  it('gives results, refusals and notifications', async () => {
    const refuse = () => Promise.reject(new Error('Invalid params.'));
    const { session, kodi, heard } = await connected({ Good: { a: 1 }, Bad: refuse });
    assert.deepEqual(await session.call('Good'), { a: 1 });
    await assert.rejects(session.call('Bad'), { message: 'Kodi refused Bad: Invalid params.' });
    kodi.announce('Player.OnPlay', { x: 1 });
    await eventually(() => assert.deepEqual(heard, [['Player.OnPlay', { x: 1 }]]));
  });

  it('times a call out', async () => {
    const { session, clock } = await connected({ Slow: never });
    const call = session.call('Slow', {}, { timeout: 300 });
    clock.advance(300);
    await assert.rejects(call, { message: 'Kodi did not answer Slow' });
  });

  it('finds a half-open connection by its heartbeat, logs it once, and reconnects', async () => {
    const client = await connected({ 'JSONRPC.Ping': never });
    await client.clock.run(10_000);
    assert.equal(client.session, undefined);
    await client.clock.run(100);
    await eventually(() => !!client.session);
    assert.deepEqual(
      client.log.lines.map((line) => line.replace(/ at \S+/, '')),
      ['den: connected to Kodi', 'den: lost Kodi (Kodi did not answer JSONRPC.Ping).', 'den: connected to Kodi'],
    );
  });

  it('keeps the connection to a silent Kodi while a toast is open, so that it is not sent twice', async () => {
    const answer = {};
    const client = await connected({
      'JSONRPC.Ping': never,
      Toast: () => new Promise((give) => Object.assign(answer, { give })),
    });
    const { session } = client;
    const toast = session.call('Toast', {}, { timeout: 600_000, keepsConnection: true });
    await eventually(() => !!answer.give);
    await client.clock.run(60_000);
    answer.give('OK');
    assert.deepEqual([await toast, client.session === session], ['OK', true]);
    await client.clock.run(10_000);
    assert.match(client.log.lines[1], /did not answer JSONRPC.Ping/);
  });

  it('tries again at once when a notification spoils the first handshake with a Kodi that has just started', async () => {
    const [clock, log, port] = [fakeClock(), memoryLog(), await freePort()];
    await use(connectRpc({ address: '127.0.0.1', port, clock, link: createLink('den', log), onSession() {} }));
    for (let attempt = 0; attempt < 8; attempt++) {
      await pause(10);
      clock.advance(1800);
    }
    await pause(10);
    let connections = 0;
    const spoiler = createServer((socket) =>
      socket.on('error', () => {}).write(`{"method":"Other.${++connections}"}`),
    ).listen(port, '127.0.0.1');
    await use({ stop: () => spoiler.close() });
    await eventually(() => {
      if (connections === 0) clock.advance(50);
      return /Parse Error/.test(log.lines.at(-1));
    });
    clock.advance(100);
    await eventually(() => connections === 2);
  });

  it('reads any message as one of its three types, or as nothing', () => {
    const shaped = fc.dictionary(fc.constantFrom('id', 'method', 'params', 'error', 'result'), fc.jsonValue());
    holds(
      fc.property(
        fc.oneof(
          fc.string(),
          shaped.map((value) => JSON.stringify(value)),
        ),
        (text) => ['result', 'error', 'notification', undefined].includes(parseRpcMessage(text)?.type),
      ),
    );
  });
});
