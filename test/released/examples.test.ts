import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPlace, frozen, ROOT } from './support/command.ts';
import { assertFits, assertHas, PATIENCE } from './support/expect.ts';

const { configs, keymaps } = JSON.parse(readFileSync(frozen('examples.json'), 'utf8'));
const example = (name) => frozen(`examples/${name}`);
const env = { BRIDGE_TOKEN: 'a-long-example-token', MQTT_PASSWORD: 'secret', CAMERA_PASSWORD: 'secret' };
const devices = { ir: { type: 'lirc' }, tv: { type: 'cec' }, pad: { type: 'joystick' }, wii: { type: 'eventclient' } };

const valid = (title, config) => ({
  title: `${title} passes check`,
  args: ['check', '--json', '--config', config],
  expected: { status: 0, json: { ok: true } },
});
const CASES = [
  ...configs.map((name) => valid(name, example(name))),
  valid('a config with TLS', frozen('everything/tls.yaml')),
  ...Object.entries(keymaps).flatMap(([name, keys]) => [
    valid(name, `${name}.config`),
    ...Object.entries(keys).map(([words, bindings]) => ({
      title: `${name} gives the same steps for ${words}`,
      args: ['explain', ...words.split(' '), '--json', '--config', `${name}.config`],
      expected: { status: 0, json: { bindings } },
    })),
  ]),
];

// The examples name real hosts and devices, so they go to `check` and `explain`, and are never run.
describe('1.0.0: the examples of the manual', function () {
  this.timeout(PATIENCE);
  let place;
  let results;
  before(async () => {
    place = createPlace();
    Object.assign(place.env, env);
    for (const name of Object.keys(keymaps)) place.write(`${name}.config`, { devices, keymaps: [example(name)] });
    results = await place.runAll(CASES);
  });
  after(() => place.close());

  for (const [index, { title, expected }] of CASES.entries()) it(title, () => assertFits(results[index], expected));

  // Trying the default addresses would reach whatever listens there, so this goes by the schema that editors read.
  it('keeps the defaults that they rely on', () => {
    const defaults = [];
    JSON.parse(readFileSync(join(ROOT, 'config/config.schema.json'), 'utf8'), (key, value) => {
      if (key === 'properties')
        defaults.push(Object.fromEntries(Object.entries(value).map(([name, field]) => [name, field.default])));
      return value;
    });
    for (const section of [
      { host: '127.0.0.1', event_port: 9777, rpc_port: 9090 },
      { listen: '127.0.0.1:8977' },
      { listen: '127.0.0.1:9778' },
      { prefix: 'kodi-bridge', home_assistant: false, discovery_prefix: 'homeassistant' },
      { name: 'Kodi', command: 'cec-client' },
      { path: '/dev/input/js0' },
      { path: '/dev/lirc0' },
      { axis_min: -32768, axis_max: 32767 },
      { capture: 'default', rate: 44100, channels: 1, command: 'arecord' },
      { hosts: [], port: 0 },
      { hold: '500ms', double: '300ms', sequence: '1s', repeat_delay: '400ms', repeat_interval: '100ms' },
    ])
      assertHas(defaults, section);
  });
});
