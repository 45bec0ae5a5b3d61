import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { fakeLircd } from '../support/fake-lircd.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { webServer } from '../support/web.ts';
import { home, out, program } from './support/home.ts';

describe('steps.md: steps', () => {
  const use = stopAfterEach();
  async function running(steps, data = '', options = {}) {
    const room = await home(use, { events: `e: { do: [${steps}] }`, ...options });
    await room.fire('e', data);
    return room;
  }

  it('`action:` is the long form of an action, and noop sends nothing', async () => {
    await (await running('Back, noop, { action: ActivateWindow(Videos) }')).sent('Back', 'ActivateWindow(Videos)');
  });

  it('`map:` picks the map of a button', async () => {
    const buttons = { R1: 'select', KB: 'f1', XG: 'a', R2: 'obc12', 'CC:Harmony': '7' };
    const steps = Object.entries(buttons).map(([map, name]) => `{ button: ${name}, map: "${map}" }`);
    const { kodi, soon } = await running(steps.join());
    const maps = () =>
      kodi.datagrams.filter((bytes) => bytes[7] === 3).map((bytes) => bytes.toString('utf8', 38).split('\0')[0]);
    await soon(() => assert.deepEqual([...new Set(maps())], Object.keys(buttons)));
  });

  it('`notify: Hello` is a message alone, and goes to every Kodi', async () => {
    const { kodis } = await running('{ notify: Hello }', '', { kodis: ['den', 'attic'], answers: {} });
    for (const kodi of Object.values(kodis)) {
      const { title, message } = await eventually(() => kodi.called('GUI.ShowNotification')[0] ?? false);
      assert.deepEqual([title, message], ['', 'Hello']);
    }
  });

  it("a step goes to the Kodis that it names, else to the device's, else to the first", async () => {
    const lircd = await use(fakeLircd());
    const { kodis, fire, soon } = await home(use, {
      kodis: ['den', 'attic', 'shed'],
      devices: `ir: { type: lirc, socket: ${lircd.path}, kodi: attic }`,
      keys: 'keys: { KEY_A: [Info, { action: Mute, kodi: [den, shed] }] }',
      events: 'e: { do: Stop }',
    });
    await fire('e');
    lircd.press('KEY_A');
    const keys = () => Object.values(kodis).map((kodi) => kodi.keys);
    await soon(() => assert.deepEqual(keys(), [['Stop', 'Mute'], ['Info'], ['Mute']]));
  });

  it('publish sends text as it is and a map or a list as JSON, and retains on request', async () => {
    const kept = '{ publish: { topic: out, payload: 1.50, retain: true } }';
    const { broker } = await running([out({ on: true, n: [1] }), out(['a']), kept].join());
    assert.deepEqual(
      broker.published.filter(({ topic }) => topic === 'out').map(({ payload, retain }) => `${payload} ${retain}`),
      ['{"on":true,"n":[1]} false', '["a"] false', '1.50 true'],
    );
  });

  it('request is a GET, or a POST with a body, and takes a method and headers', async () => {
    const hook = await use(webServer((_, response) => response.end()));
    const forms = ['', 'body: hi', 'method: PUT, body: hi, headers: { X-Room: den }'];
    await running(forms.map((more) => `{ request: { url: "${hook.url}", ${more} } }`).join());
    await eventually(() => hook.requests.length === 3);
    assert.deepEqual(
      hook.requests.map(({ method, body, headers }) => [method, body, headers['x-room']].join()),
      ['GET,,', 'POST,hi,', 'PUT,hi,den'],
    );
  });

  for (const scheme of ['Basic', 'Digest']) {
    it(`a login in the URL of a request answers ${scheme}`, async () => {
      const challenge = { 'www-authenticate': `${scheme} realm="x", nonce="n"` };
      const hook = await use(
        webServer(({ headers }, response) => response.writeHead(headers.authorization ? 200 : 401, challenge).end()),
      );
      await running(`{ request: { url: "http://me:pw@${hook.host}/", body: hi } }`);
      const { headers, body } = await eventually(() => hook.requests[1] ?? false);
      assert.deepEqual([headers.authorization.split(' ')[0], body], [scheme, 'hi']);
    });
  }

  for (const [more, ms] of Object.entries({ '': 10_000, 'timeout: 2s': 2000 })) {
    it(`a request gives up after ${more ? 'its timeout' : '10 s'}, and the list goes on`, async () => {
      const hook = await use(webServer(() => {}));
      const { clock, logged, broker, status } = await running(
        `{ request: { url: "${hook.url}", ${more} } }, ${out('x')}`,
      );
      await eventually(() => hook.requests.length === 1);
      await clock.run(ms - 1);
      assert.equal((await status()).counts.steps_failed, 0);
      await clock.run(1);
      await logged(/request \S+ failed: no answer/);
      await eventually(() => broker.on('out').length === 1);
    });
  }

  for (const [more, ms] of Object.entries({ '': 30_000, 'timeout: 2s': 2000 })) {
    it(`a program is killed after ${more ? 'its timeout' : '30 s'}`, async () => {
      const slow = program('echo $$ > "$0.pid"; exec sleep 20');
      const { clock, logged, status } = await running(`{ exec: [${slow.path}], ${more} }`);
      const pid = await eventually(() => slow.read('pid')[0] ?? false);
      await clock.run(ms - 1);
      assert.equal((await status()).counts.steps_failed, 0);
      await clock.run(1);
      await logged(/it was killed after/);
      await eventually(() => !existsSync(`/proc/${pid}`));
    });
  }

  it('`event:` passes the data on; the cooldown applies, and the conditions do not', async () => {
    const events = `a: { do: { event: b } }, b: { when: { n: 0 }, cooldown: 1s, do: ${out('{{n}}')} }`;
    const { fire, broker, clock } = await home(use, { events });
    await fire('a', { n: 1 });
    await fire('a', { n: 2 });
    await clock.run(1000);
    await fire('a', { n: 3 });
    assert.deepEqual(broker.on('out'), ['1', '3']);
  });

  it('a list waits 1 s for an rpc that gets no answer', async () => {
    const { clock, status, kodi, fire } = await home(use, {
      answers: { 'My.Call': () => new Promise(() => {}) },
      events: 'e: { do: [{ rpc: My.Call }, { event: next }] }, next: { do: noop }',
    });
    await fire('e');
    await eventually(() => kodi.called('My.Call').length === 1);
    await clock.run(999);
    assert.equal((await status()).counts.events, 1);
    await clock.run(1);
    assert.equal((await status()).counts.events, 2);
  });

  it('a step that fails, works, and then fails again is logged again', async () => {
    const { fire, bridge, broker } = await home(use, { events: 'e: { do: { publish: { topic: "out/{{room}}" } } }' });
    for (const room of ['a/b', 'den', 'a/b']) await fire('e', { room });
    assert.equal(broker.on('out/den').length, 1);
    assert.equal(bridge.log.filter((line) => line.includes('failed')).length, 2);
  });
});

describe('steps.md: templates', () => {
  const use = stopAfterEach();
  const AWKWARD = 'Tom "T" & Ann/#2\\';

  it('a value in a topic is refused if it holds /, + or #', async () => {
    const { fire, broker, status } = await home(use, { events: 'e: { do: { publish: { topic: "out/{{room}}" } } }' });
    for (const room of ['a/b', 'a+', '#', 'den']) await fire('e', { room });
    const topics = broker.published.map(({ topic }) => topic).filter((topic) => topic.startsWith('out'));
    assert.deepEqual([topics, (await status()).counts.steps_failed], [['out/den'], 3]);
  });

  const bodies = {
    'a map': [{ who: 'it is {{who}}' }, { who: `it is ${AWKWARD}` }],
    'a list': [
      ['{{who}}', '{{n}}', '{{on}}', '{{gone}}'],
      [AWKWARD, 7, false, ''],
    ],
    'the text of a JSON object': ['{"who": "{{who}}"}', { who: AWKWARD }],
    'the text of a JSON list': ['["{{who}}"]', [AWKWARD]],
  };
  for (const [name, [template, expected]] of Object.entries(bodies)) {
    it(`a value is escaped in ${name}`, async () => {
      const hook = await use(webServer((_, response) => response.end()));
      const request = `url: "${hook.url}", headers: { Content-Type: application/json }`;
      const { fire } = await home(use, {
        events: `e: { do: { request: { ${request}, body: ${JSON.stringify(template)} } } }`,
      });
      await fire('e', { who: AWKWARD, n: 7, on: false });
      assert.deepEqual(JSON.parse((await eventually(() => hook.requests[0] ?? false)).body), expected);
    });
  }

  for (const [name, who] of Object.entries({ signs: AWKWARD, dots: '..' })) {
    it(`a value of ${name} arrives whole in the query of a request`, async () => {
      const hook = await use(webServer((_, response) => response.end()));
      const { fire, status } = await home(use, { events: `e: { do: { request: { url: "${hook.url}/?q={{who}}" } } }` });
      await fire('e', { who });
      assert.equal((await status()).counts.steps_failed, 0);
      const { url } = await eventually(() => hook.requests[0] ?? false);
      assert.deepEqual([...new URL(url, hook.url).searchParams], [['q', who]]);
    });
  }

  it('a value is percent-encoded in the path of a URL in a built-in', async () => {
    const { fire, soon, kodi } = await home(use, {
      events: 'e: { do: "PlayMedia(http://nas.local/say/{{text}}.mp3)" }',
    });
    await fire('e', { text: 'why?#1' });
    assert.match(await soon(() => kodi.keys[0] ?? false), /say\/why%3F%231\.mp3/);
  });

  it('a value is one argument of a program, whatever is in it, and an empty one is still an argument', async () => {
    const echo = program('printf "<%s>\\n" "$@" > "$0.part"; mv "$0.part" "$0.args"');
    const { fire } = await home(use, { events: `e: { do: { exec: [${echo.path}, "{{a}}", "{{gone}}", "-n{{b}}"] } }` });
    await fire('e', { a: 'a b; $HOME *', b: '-x' });
    await eventually(() => assert.deepEqual(echo.read('args'), ['<a b; $HOME *>', '<>', '<-n-x>']));
  });

  it('a negative number is no option of a program', async () => {
    const { fire, status } = await home(use, { events: 'e: { do: { exec: ["true", "{{a}}"] } }' });
    await fire('e', { a: '-9' });
    assert.equal((await status()).counts.steps_failed, 0);
  });
});
