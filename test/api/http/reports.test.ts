import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { rpcHome } from '../../docs/support/home.ts';
import { command } from '../../support/command.ts';
import { folderWith } from '../../support/project.ts';
import { eventually, stopAfterEach } from '../../support/running.ts';
import { servedBridge } from '../../support/served.ts';

const GET = { method: 'GET' };

describe('what the bridge tells over HTTP', () => {
  const use = stopAfterEach();

  it('every operation in openapi.json exists, and needs the token unless it says otherwise', async () => {
    const { ask, clock } = await rpcHome(use, { http: 'token: secret' });
    const { paths } = (await ask('/api/openapi.json', GET)).json;
    assert.ok(
      ['/api/events/{name}', '/api/notify', '/api/keys/{key}', '/api/status', '/healthz', '/metrics', '/'].every(
        (path) => path in paths,
      ),
    );
    for (const [path, methods] of Object.entries(paths)) {
      for (const [method, { security }] of Object.entries(methods)) {
        clock.advance(500);
        const url = path.replace(/\{\w+\}/, 'x');
        assert.equal((await ask(url, { method })).status, security ? 200 : 401, `${method} ${path}`);
        if (path !== '/api/activity')
          assert.doesNotMatch(
            (await ask(`${url}?token=secret`, { method })).json?.error ?? '',
            /no such route|this route takes/,
          );
      }
    }
  });

  it("/metrics follows Prometheus's naming", async () => {
    const { ask } = await servedBridge(use);
    await ask('/api/keys/KEY_UP');
    const text = (await ask('/metrics', GET)).bytes.toString();
    assert.match(text, /^kodi_bridge_keys_total 1$.*/m);
    assert.match(text, /^kodi_bridge_link_up\{link="den"\} 1$/m);
    for (const [, name, value] of text.matchAll(/^([^#\s{]+)\S* (.*)$/gm)) {
      assert.match(`${name} ${value}`, /^(kodi_bridge|process|nodejs)_[a-z_]+ [\d.]+$/);
      assert.ok(text.includes(`# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}\n`));
    }
  });

  it('watch follows the bridge that is running', async () => {
    const { ask, base } = await servedBridge(use, { token: 'secret' });
    const folder = folderWith({ 'kodi-bridge.yaml': `http: { listen: "${new URL(base).host}", token: secret }` });
    const watch = await use(command(folder, ['watch']));
    await eventually(() => /den: connected/.test(watch.out));
    await ask('/api/keys/KEY_UP?token=secret');
    await eventually(() => assert.match(watch.out, /http: KEY_UP tap \[http\] -> button up/));
  });

  it('a monitor that stops reading is dropped, with one log line', async () => {
    const { base, bridge, ask } = await servedBridge(use);
    const client = connect(new URL(base).port, '127.0.0.1').on('error', () => {});
    client.write('GET /api/activity HTTP/1.1\r\nHost: localhost\r\n\r\n');
    await once(client, 'data');
    client.pause();
    for (let count = 0; count < 3000; count++)
      bridge.monitor.report(() => ({ type: 'state', path: 'x', value: 'x'.repeat(10_000) }));
    assert.deepEqual(bridge.log.filter((line) => /stopped reading/.test(line)).length, 1);
    assert.equal((await ask('/healthz', GET)).status, 200);
    client.destroy();
  });
});
