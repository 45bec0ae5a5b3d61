import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { createInterface } from 'node:readline';
import { assertHas, eventually } from './expect.ts';

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mOI2HznPwAGPgLnG8Wf0gAAAABJRU5ErkJggg==',
  'base64',
);

function open(url, { method = 'GET', headers = {}, json, body } = {}) {
  const type = json && { 'content-type': 'application/json' };
  return new Promise((resolve, reject) => {
    request(url, { method, headers: { ...type, ...headers }, agent: false }, resolve)
      .on('error', reject)
      .end(json ? JSON.stringify(json) : body);
  });
}

export async function call(url, options) {
  const response = await open(url, options);
  const bytes = Buffer.concat(await response.toArray());
  const text = bytes.toString();
  const { statusCode: status, headers } = response;
  return { status, headers, bytes, text, json: /json/.test(headers['content-type']) && text && JSON.parse(text) };
}

/** A client of the bridge on that port. Its requests are written like `POST /api/notify`. */
export function clientOf(port, token) {
  const base = `http://127.0.0.1:${port}`;
  const login = token && { authorization: `Bearer ${token}` };
  function ask(line, options = {}) {
    const [method, path] = line.split(' ');
    return call(base + path, { ...options, method, headers: { ...login, ...options.headers } });
  }
  return {
    ask,
    ready: (links = [], kodis = []) =>
      eventually(async () => {
        const { json } = await ask('GET /api/status');
        for (const name of links) assertHas(json.links, { name, state: 'up' });
        for (const name of kodis) assertHas(json.kodis, { name, online: true });
      }),
    /** Gives a list that grows as things happen. */
    async activity() {
      const response = await open(`${base}/api/activity`, { headers: { ...login } });
      assert.equal(response.statusCode, 200);
      assert.match(response.headers['content-type'], /^text\/event-stream/);
      const seen = [];
      createInterface(response)
        .on('error', () => {})
        .on('line', (line) => line.startsWith('data: ') && seen.push(JSON.parse(line.slice(6))));
      return seen;
    },
  };
}

/** A camera and a webhook in one: it notes each request, and answers with a picture. */
export async function fakeSite() {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    requests.push({ method, url, headers, body: Buffer.concat(await incoming.toArray()).toString() });
    response.writeHead(200, { 'content-type': 'image/png' }).end(PNG);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    host: `127.0.0.1:${server.address().port}`,
    requests,
    stop: () => new Promise((done) => server.close(done).closeAllConnections()),
  };
}
