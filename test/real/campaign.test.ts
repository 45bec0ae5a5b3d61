import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { random } from '../support/ir-signals.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { call } from '../support/web.ts';
import { installation } from './peers/bridge.ts';
import { cecBus } from './peers/cec.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { realLircd } from './peers/lircd.ts';
import { realMosquitto } from './peers/mosquitto.ts';

const FAULTS = Number(process.env.FAULTS ?? 17);
const SEED = Number(process.env.FAULT_SEED ?? 1);
/** Only the long run holds the bridge to its 2 s: CI shares its cores, and speed is no matter for a test. */
const RESUME_WITHIN = process.env.FAULTS ? 2000 : 10_000;
const CEC_WITHIN = process.env.FAULTS ? 15_000 : 40_000;

needing('kodi', 'lircd', 'cec-client', 'mosquitto').describe('the fault campaign', () => {
  const use = stopAfterEach();

  it(`${FAULTS} kills, freezes, restarts and changes of profile leave no key stuck or late, no toast lost or doubled, and no orphan`, async function () {
    this.timeout(60_000 + FAULTS * 30_000);
    const next = random(SEED);
    const [kodi, lircd, bus, broker] = await Promise.all(
      [realKodi({ profiles: true }), realLircd(), cecBus(), realMosquitto()].map(use),
    );
    const installed =
      installation(`mqtt: { url: "${broker.url}" }\nevents: { bell: { mqtt: door, do: "NotifyAll(test,bell)" } }
devices: { ir: { type: lirc, socket: ${lircd.socket} }, tv: { type: cec, adapter: ${bus.adapter} } }`);
    const profiles = ['Master user', 'Kids'];
    let bridge = installed.start();
    await use({ stop: () => bridge.stop('SIGTERM') });
    const [accepted, shown, slowest] = [[], [], {}];
    const toastsInLog = () => kodi.requests('GUI.ShowNotification').map(({ message }) => message);

    /** Toasts that may have been sent, and not yet answered, when the bridge or Kodi was killed. */
    const mayDouble = [];
    let cecClient;
    const signalCec = (name) => process.kill(cecClient, name);
    function noteOpenToast() {
      const outbox = join(installed.folder, 'state/outbox');
      const files = existsSync(outbox) ? readdirSync(outbox).filter((name) => name.endsWith('.toast')) : [];
      const [oldest] = files.sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10));
      if (oldest) mayDouble.push(JSON.parse(readFileSync(join(outbox, oldest), 'utf8')).message);
    }
    async function ended(signal) {
      assert.equal(await bridge.stop(signal), signal === 'SIGTERM' ? 0 : null);
      if (signal === 'SIGKILL') noteOpenToast();
    }
    const victims = {
      kodi: {
        signal: kodi.signal,
        // Kodi takes seconds to end on SIGTERM, so its restart is a kill with no pause after it.
        async end() {
          await kodi.kill();
          shown.push(...toastsInLog());
          mayDouble.push(shown.at(-1));
          profiles.sort().reverse();
        },
        start: kodi.start,
      },
      lircd: { signal: lircd.signal, end: lircd.kill, start: lircd.start },
      broker: { signal: broker.signal, end: broker.kill, start: broker.start },
      'cec-client': {
        signal: signalCec,
        end(signal) {
          signalCec(signal);
          return eventually(() => !bus.clients().includes(cecClient));
        },
        start() {},
      },
      bridge: {
        signal: (name) => bridge.child.kill(name),
        end: ended,
        start() {
          bridge = installed.start();
          return bridge.printed(/keymaps:/);
        },
      },
    };

    async function post(message) {
      const answer = await call('http://127.0.0.1:8977/api/notify', {
        json: { message, duration: '1500ms', expires: '1h' },
      });
      assert.equal(answer.status, 202);
      accepted.push(message);
    }

    /** Tries until Kodi acts, and notes the ms from `since` to the try that worked. */
    async function works(name, since, limit, action, send) {
      while (!kodi.actions.includes(action)) {
        const waited = performance.now() - since;
        slowest[name] = Math.max(slowest[name] ?? 0, Math.round(waited));
        assert.ok(
          waited < limit,
          `${name} did not resume within ${limit} ms. Kodi did [${kodi.actions}]:\n${kodi.log().slice(-1500)}\n${bridge.output.slice(-1500)}`,
        );
        await send();
        await eventually(() => kodi.actions.includes(action), 250).catch(() => {});
      }
    }

    async function allWork(limit) {
      const since = performance.now();
      await Promise.all([
        works('lircd', since, limit, 'red', () => lircd.simulate('KEY_RED')),
        works('mqtt', since, limit, 'bell', () => broker.publish('door', 'ring')),
        works('cec', since, CEC_WITHIN, 'blue', () => bus.put('01:44:71', '01:45')),
      ]);
      await bridge.printed(/tv: ready/);
      assert.equal(bus.clients().length, 1);
      [cecClient] = bus.clients();
    }

    await allWork(20_000);
    let deck = [];
    for (let fault = 1; fault <= FAULTS; fault++) {
      if (deck.length === 0)
        deck = Object.keys(victims)
          .flatMap((name) => ['kill', 'freeze', 'restart'].map((how) => [name, how]))
          .concat(Array(2).fill(['kodi', 'profile']));
      const [[name, how]] = deck.splice(Math.floor(next() * deck.length), 1);
      const victim = victims[name];
      const title = `fault ${fault}: ${how} ${name}`;
      // Faults come faster than Kodi shows toasts, so a long run would fill the outbox.
      await eventually(() => accepted.length - shown.length - toastsInLog().length < 40, 30_000);
      await post(`before ${fault}`);
      // Each fault strikes in the middle of a hold.
      await lircd.press('KEY_UP', 5 + Math.floor(next() * 2));
      if (how === 'profile') {
        await installed.command('send', '-a', `LoadProfile(${profiles.reverse()[0]})`);
        await post(`during ${fault}`);
        await kodi.reaches(profiles[0], 10000);
        await kodi.acted(0);
        await allWork(RESUME_WITHIN).catch((error) => assert.fail(`${title}: ${error.message}`));
        await kodi.acted(0);
        continue;
      }
      await (how === 'freeze' ? victim.signal('SIGSTOP') : victim.end(how === 'kill' ? 'SIGKILL' : 'SIGTERM'));
      // A frozen Kodi or lircd keeps a key for later by itself, where the bridge cannot know of it.
      if (name === 'bridge' || (name === 'kodi' && how !== 'freeze')) await lircd.simulate('KEY_GREEN');
      if (name === 'kodi' && next() < 0.5) await post(`during ${fault}`);
      await pause(how === 'restart' ? 0 : (name === 'bridge' && how === 'freeze' ? 1300 : 100) + next() * 900);
      await (how === 'freeze' ? victim.signal('SIGCONT') : victim.start());

      await kodi.frames(3);
      assert.ok(!kodi.actions.splice(0).includes('green'), `${title}: a key came late`);
      await allWork(RESUME_WITHIN).catch((error) => assert.fail(`${title}: ${error.message}`));
      const lately = await kodi.acted(0);
      // Kodi starts to repeat a key that is down after 750 ms, and then does so on every frame.
      await pause(500);
      assert.ok(
        ![...lately, ...kodi.actions].includes('green') && !kodi.actions.includes('up'),
        `${title}: ${lately} then ${kodi.actions}`,
      );
    }

    await eventually(() => assert.deepEqual([...new Set([...shown, ...toastsInLog()])], accepted), 240_000);
    const doubled = [...shown, ...toastsInLog()].filter((message, index, all) => all.indexOf(message) < index);
    assert.deepEqual(
      doubled.filter((message) => !mayDouble.includes(message)),
      [],
    );
    console.log(
      `      ${accepted.length} toasts, ${doubled.length} sent twice. Slowest to resume, in ms: ${JSON.stringify(slowest)}`,
    );
  });
});
