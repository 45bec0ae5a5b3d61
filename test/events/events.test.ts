import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { topicMatches, withoutOverlap } from '../../src/base/net/mqtt-topic.ts';
import { createEvents, EVENT_RATE } from '../../src/events/events.ts';
import { dataOf } from '../../src/events/payload.ts';
import { SOURCES } from '../../src/sources/registry.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { memoryLog } from '../support/memory-log.ts';
import { load } from '../support/project.ts';
import { holds } from '../support/property.ts';

const configOf = (events) =>
  `mqtt: { url: broker }\ncameras: { door: { host: a }, yard: { host: b } }\nevents: { ${events} }`;
const rulesOf = (rule) => load(configOf(`e: { ${rule}, do: Stop }`)).setup.events;

function watching(rule) {
  const [clock, log, fired] = [fakeClock(), memoryLog(), []];
  const events = createEvents({
    clock,
    log,
    onOutcome() {},
    admits: () => true,
    run: (_name, _rule, data) => void fired.push({ at: clock.now(), data }),
  });
  events.update(rulesOf(rule));
  const heard = {};
  for (const [type, { start }] of Object.entries(SOURCES)) {
    const outside = { listen: (listener) => Object.assign(heard, { [type]: listener }) };
    start({
      broker: outside,
      cameras: { ...outside, follow() {} },
      states: outside,
      emit: events.emit.bind(null, type),
      forget: events.forget.bind(null, type),
    });
  }
  const send = (payload, { topic = 't', retained = false, chain = [] } = {}) =>
    heard.mqtt(topic, Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload)), retained, chain);
  return { clock, log, fired, events, send, setState: heard.state, ring: heard.camera };
}

/** The times at which the event fires. A number is a pause, and `[payload]` is retained. */
function firesAt(rule, ...script) {
  const { clock, fired, send } = watching(`mqtt: t, ${rule}`);
  for (const item of [...script, 1e7]) {
    if (typeof item === 'number') clock.advance(item);
    else send(Array.isArray(item) ? item[0] : item, { retained: Array.isArray(item) });
  }
  return fired.map(({ at }) => at);
}

const [open, closed, battery] = [{ contact: false }, { contact: true }, { battery: 80 }];

describe('events', () => {
  it('when fires on each message that matches, and never on a retained one', () => {
    const press = { action: 'single' };
    assert.deepEqual(
      firesAt('when: { action: [single, pressed] }', [press], 1, press, 1, { action: '' }, battery, 1, press),
      [1, 3],
    );
  });
  it("a camera's button rings beside a sensor, whose condition is not about it", () => {
    for (const [condition, message] of [
      ['when: { action: single }', { action: 'single' }],
      ['becomes: { contact: false }', open],
      ['when: ON', 'ON'],
    ]) {
      const { send, ring, fired } = watching(`mqtt: t, camera: door, ${condition}`);
      for (const act of [() => ring('door'), () => ring('door'), () => send(battery), () => send(message)]) act();
      assert.deepEqual(
        fired.map(({ data }) => data.camera ?? data.topic),
        ['door', 'door', 't'],
      );
    }
  });
  it('a condition that names the camera holds for its button', () => {
    for (const condition of ['when: { camera: door }', 'unless: { camera: yard }']) {
      const { ring, fired } = watching(`camera: [door, yard], ${condition}`);
      for (const name of ['yard', 'door']) ring(name);
      assert.deepEqual(
        fired.map(({ data }) => data.camera),
        ['door'],
      );
    }
  });
  it('when reads plain payloads, dotted and nested paths, and lists in the data', () => {
    assert.deepEqual(firesAt('when: ON', 'OFF', 1, 'on'), [1]);
    const person = { after: { label: 'person', zones: ['drive', 'porch'] } };
    assert.deepEqual(
      firesAt('when: { after.label: person, after: { zones: porch } }', { after: { label: 'person' } }, 1, person),
      [1],
    );
  });
  it('becomes fires on a change alone', () => {
    assert.deepEqual(firesAt('becomes: { contact: false }', open, 1, open, battery, open, 1, closed, 1, open), [0, 3]);
  });
  it('a retained message only sets the starting point', () => {
    assert.deepEqual(firesAt('becomes: { contact: false }', [open], 1, open), []);
    assert.deepEqual(firesAt('becomes: { contact: false }', [closed], 1, open), [1]);
  });
  it('a door that was open at the start gives one reminder, `for` after the start', () => {
    for (const rule of ['becomes: { contact: false }, for: 10m', 'when: { contact: false }, for: 10m']) {
      assert.deepEqual(firesAt(rule, [open], 1000, open, [open], 900_000, [open]), [600_000]);
      assert.deepEqual(firesAt(rule, [open], 1000, closed), []);
      assert.deepEqual(firesAt(rule, [closed]), []);
    }
    assert.deepEqual(firesAt('for: 10m', [open]), []);
  });
  it('for waits, through repeats and a reconnection, and is called off by a change back', () => {
    const rule = 'becomes: { contact: false }, for: 10m';
    assert.deepEqual(firesAt(rule, open, 1000, open, [open], battery), [600_000]);
    assert.deepEqual(firesAt(rule, open, 599_999, closed), []);
  });
  it('for fires with the latest data', () => {
    const { send, clock, fired } = watching('mqtt: t, becomes: { contact: false }, for: 1s');
    for (const level of [90, 80]) send({ ...open, battery: level });
    clock.advance(1000);
    assert.equal(fired[0].data.battery, 80);
  });
  it('cooldown holds until its end, whatever the wall clock does', () => {
    const { send, clock, fired } = watching('mqtt: t, cooldown: 10s');
    for (const [pause, jump] of [
      [0, 1e11],
      [9999, -2e11],
      [1, 0],
    ]) {
      clock.advance(pause);
      send('x');
      clock.jumpWall(jump);
    }
    assert.deepEqual(
      fired.map(({ at }) => at),
      [0, 10_000],
    );
  });
  it('each topic of a wildcard has its own state', () => {
    const { send, fired } = watching('mqtt: doors/+, becomes: open');
    for (const topic of ['doors/a', 'doors/b', 'doors/a', 'windows/a']) send('open', { topic });
    assert.deepEqual(
      fired.map(({ data }) => data.topic),
      ['doors/a', 'doors/b'],
    );
  });
  it('a state as first found does not fire', () => {
    const { setState, fired } = watching('state: kodi.kodi.playback, becomes: paused');
    for (const [value, baseline] of [['paused', true], ['playing'], ['paused']])
      setState('kodi.kodi.playback', value, baseline);
    assert.equal(fired.length, 1);
  });
  it('a call by name passes the conditions only if its data does not speak of them', () => {
    const { events } = watching('mqtt: t, when: { action: single }');
    const outcomes = [{}, { action: 'double' }, { action: 'single' }].map((data) => events.call('e', data, []).outcome);
    assert.deepEqual(outcomes, ['fired', 'condition', 'fired']);
  });
  for (const [change, next, times] of [
    ['nothing', 'becomes: open, for: 1s', [1000]],
    ['`for`', 'becomes: open, for: 2s', [2000]],
    ['the condition', 'becomes: ajar, for: 1s', []],
  ]) {
    it(`a wait that has begun ends at [${times}] when a reload changes ${change}`, () => {
      const { events, send, clock, fired } = watching('mqtt: t, becomes: open, for: 1s');
      send('open');
      clock.advance(500);
      events.update(rulesOf(`mqtt: t, ${next}`));
      clock.advance(5000);
      assert.deepEqual(
        fired.map(({ at }) => at),
        times,
      );
    });
  }
  for (const change of ['mqtt: t, cooldown: 1ms', 'mqtt: [t, u]', 'mqtt: t, show: true', 'mqtt: t, when: open']) {
    it(`a sensor that repeats itself does not fire after a reload to ${change}`, () => {
      const { events, send, clock, fired } = watching('mqtt: t, becomes: open');
      send('open');
      clock.advance(10);
      events.update(rulesOf(`${change}, becomes: open`));
      send('open');
      assert.equal(fired.length, 1);
    });
  }
  it('a reload keeps a cooldown running, whatever else it changes', () => {
    const { events, send, fired } = watching('mqtt: t, when: a, cooldown: 1m');
    send('a');
    events.update(rulesOf('mqtt: t, when: b, cooldown: 1m'));
    send('b');
    assert.equal(fired.length, 1);
  });
  it('an event that a reload adds asks for its retained message', () => {
    const { events } = watching('mqtt: t');
    assert.deepEqual(
      [1, 2].map(() => events.update(rulesOf('mqtt: t, becomes: open')).map(({ name }) => name)),
      [['t'], []],
    );
  });
  it('a state that is no longer known ends the wait that it began', () => {
    const { setState, clock, fired } = watching('state: cec.tv.power, becomes: on, for: 1m');
    for (const value of ['on', null]) setState('cec.tv.power', value, false);
    clock.advance(120_000);
    assert.deepEqual(fired, []);
  });
});

describe('loops of events', () => {
  it('are an error in the config', () => {
    assert.deepEqual(load(configOf('a: { do: { event: b } }, b: { do: [Stop, { event: a }] }')).messages, [
      'config.yaml:3:11: these events fire each other in a loop: a > b > a.',
    ]);
  });
  it('are cut when an event comes back over HTTP or MQTT, or outruns the rate', () => {
    const { send, fired, log } = watching('mqtt: t');
    send('x', { chain: ['e'] });
    for (let count = 0; count < 1000; count++) send('x');
    assert.deepEqual([fired.length, log.lines.length], [EVENT_RATE.burst, 2]);
  });
});

describe('mistakes in events and steps', () => {
  const cases = {
    'state: kodi.kodi.playbak, do: Stop': /unknown state "kodi.kodi.playbak". Did you mean "kodi.kodi.playback"/,
    'state: kodi.kodi.playback, becomes: pause, do: Stop': /Did you mean "paused"/,
    'mqtt: a/#/b, do: Stop': /is not a topic/,
    'mqtt: a': /"do" is missing/,
    'do: { event: f }': /unknown event "f"/,
    'do: "{{command}}"': /must start with its name/,
    'do: { exec: ls -l }': /there is no shell/,
    'do: { exec: ["{{program}}"] }': /cannot be a \{\{field\}\}/,
    'do: { request: { url: "http://{{host}}/" } }': /cannot be a \{\{field\}\}/,
    'do: { notify: { image: "/pictures/{{name}}" } }': /callers could choose what is read/,
  };
  for (const [rule, message] of Object.entries(cases))
    it(rule, () => assert.match(load(configOf(`e: { ${rule} }`)).messages.join(), message));

  it('listening beyond loopback needs a token, and no message shows a password', () => {
    const { messages } = load('http: { listen: "0.0.0.0:80" }\nmqtt: { url: "ftp://me:hunter2@x" }');
    assert.match(messages[0], /^config.yaml:1:17: listening beyond loopback needs a token/);
    assert.doesNotMatch(messages[1], /hunter2/);
  });
});

describe('payloads and topics', () => {
  it('any bytes give data with a payload', () => {
    holds(fc.property(fc.oneof(fc.uint8Array(), fc.json()), (bytes) => 'payload' in dataOf(Buffer.from(bytes))));
  });
  it('a message matches exactly one subscription, if it matched any filter', () => {
    const levels = (...words) =>
      fc.array(fc.constantFrom(...words), { minLength: 1, maxLength: 3 }).map((all) => all.join('/'));
    const filter = fc.tuple(levels('a', 'b', '+'), fc.constantFrom('', '/#')).map((parts) => parts.join(''));
    holds(
      fc.property(fc.array(filter, { maxLength: 5 }), levels('a', 'b'), (filters, topic) => {
        const count = withoutOverlap(filters).filter((one) => topicMatches(one, topic)).length;
        return filters.some((one) => topicMatches(one, topic)) ? count === 1 : count <= 1;
      }),
    );
  });
});

describe('per, unless and the empty list', () => {
  const seen = (id, before, after, label = 'person') => ({
    before: { entered_zones: before },
    after: { id, label, entered_zones: after },
  });
  const frigate = [
    seen('ann', [], []),
    seen('bob', [], []),
    1,
    seen('ann', [], ['porch']),
    seen('bob', [], []),
    seen('ann', ['porch'], ['porch']),
    seen('tom', [], ['porch'], 'cat'),
    1,
    seen('bob', [], ['porch']),
    seen('ann', ['porch'], ['porch', 'drive']),
  ];

  for (const rule of [
    'when: { after.entered_zones: porch, before.entered_zones: [] }',
    'becomes: { after.entered_zones: porch }',
    'when: { after.entered_zones: porch }, cooldown: 1m',
  ])
    it(`fire once for each person with ${rule}`, () =>
      assert.deepEqual(firesAt(`per: after.id, unless: { after.label: cat }, ${rule}`, ...frigate), [1, 2]));

  it('keep a wait for each', () =>
    assert.deepEqual(
      firesAt('per: after.id, when: { after.entered_zones: porch }, for: 1s, unless: { after.label: cat }', ...frigate),
      [1001, 1002],
    ));

  it('unless holds for a caller too, but not for a bare button', () => {
    const { events } = watching('unless: { who: cat }');
    assert.deepEqual(
      [{ who: 'cat' }, { who: 'ann' }, {}].map((data) => events.call('e', data, []).outcome),
      ['condition', 'fired', 'fired'],
    );
  });

  for (const [rule, warning] of [
    ['mqtt: t, when: { a: x }, unless: { a: [x, y] }', /`unless` leaves out all/],
    ['state: cec.tv.power, per: after.id', /no effect/],
    ['mqtt: t, when: { a: ">20" }', /no greater or less/],
    ['mqtt: t, when: { a: x, a.b: y }', /both be a value/],
    ['mqtt: t, when: { a: x }, becomes: { a: [] }', /contradict/],
    ['mqtt: t, when: ON, becomes: OFF', /contradict/],
    ['mqtt: t/+, when: { topic: u/a }', /no such topic/],
    ['mqtt: t, unless: { a: "{{b}}" }', /not filled in/],
    ['state: cec.tv.power, becomes: { power: on }', /no field "power"/],
    ['mqtt: t/+, when: { a: [x, y], topic: t/a, b: [] }, becomes: { a: z }, unless: { a: x }', /^$/],
  ])
    it(`check says ${warning} of ${rule}`, () => {
      const { setup, problems } = load(configOf(`e: { ${rule}, do: Stop }`));
      assert.ok(setup);
      assert.match(problems.map(({ message }) => message).join(), warning);
    });
});

describe('recipes', () => {
  it("the manual's Frigate recipe gives one toast for each person who enters the zone", () => {
    const [, config] = /### Frigate.*?```yaml\n(.*?)```/s.exec(readFileSync('docs/events.md', 'utf8'));
    const { events, fired, send } = watching('mqtt: t');
    events.update(load(config).setup.events);
    const reports = ['ann', 'bob', 'ann porch', 'rex porch', 'bob', 'ann porch', 'bob porch', 'ann porch drive'];
    for (const [id, ...entered_zones] of reports.map((report) => report.split(' ')))
      send({ after: { id, entered_zones, label: id === 'rex' ? 'dog' : 'person' } }, { topic: 'frigate/events' });
    assert.deepEqual(
      fired.map(({ data }) => data.after.id),
      ['ann', 'bob'],
    );
  });
});
