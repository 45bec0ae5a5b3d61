import assert from 'node:assert/strict';
import fc from 'fast-check';
import { redact } from '../../src/base/log.ts';
import { describeSteps } from '../../src/steps/step.ts';
import { describePicture } from '../../src/toasts/pictures/source.ts';
import { load } from '../support/project.ts';
import { holds } from '../support/property.ts';

/** No message has these letters by itself, so one of them in a message is a leak. URLs put hosts in lower case. */
const LEAK = /q[jz]/i;
const SIGNS = [...'!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~'];
const passwords = (...more) =>
  fc
    .array(fc.oneof(fc.constantFrom('Qj', 'QZ', '12', 'a'), fc.constantFrom(...SIGNS, ...more)), {
      minLength: 1,
      maxLength: 7,
    })
    .map((pieces) => pieces.join(''))
    .filter((password) => LEAK.test(password));

/** All that the log, `check`, the history and Health are given of a config, before anything is tried. */
function told(config, env = {}) {
  const { setup, problems, folder } = load(config, {}, env);
  return [
    ...problems.map(({ message }) => message),
    ...(setup?.pictureSources.map(describePicture) ?? []),
    redact(describeSteps(setup?.steps ?? [])),
  ]
    .join('\n')
    .replaceAll(folder, '');
}

const step = (text) => `events:\n  bell:\n    do:\n      - ${text}`;
const single = (text) => `'${text.replaceAll("'", "''")}'`;

describe('a password is in no message', () => {
  const typedAs = [
    'mqtt:\n  url: a\n  password: PW',
    'mqtt:\n  url: a\n  password: "PW"',
    "mqtt:\n  url: a\n  password: 'PW'",
    'mqtt:\n  url: a\n  password:PW',
    'mqtt:\n  password:PW',
    'mqtt:\n  password=PW',
    'mqtt: { url: a, password: PW }',
    'mqtt: { password: PW, url: a }',
    'mqtt: { url: a, password:PW }',
    'mqtt: { url: mqtt://me:PW@a }',
    'http:\n  token: PW',
    'http: { token: PW }',
    'kodi: { host: a, password: PW }',
    step('request: { url: "http://a", headers: { X-Key: PW } }'),
    step('request: { url: "http://a", headers: Authorization:PW }'),
    step('notify: { image: http://me:PW@cam/s.jpg }'),
    step('notify: { image: http://cam/s.jpg?loginpas=PW }'),
  ];
  for (const config of typedAs)
    it(`as typed in ${JSON.stringify(config)}`, () => {
      const examples = ['>Qj', '|Qj', '!a!Qj', '!Qj!', 'a,Qj', 'a, Qj', '{Qj}', '"a"Qj', '$QZ_Qj', '*Qj', 'a,Qj: a'];
      const check = (password) => assert.doesNotMatch(told(config.replace('PW', () => password)), LEAK);
      examples.forEach(check);
      holds(fc.property(passwords(' '), check), 60);
    });

  const addresses = [
    'admin:PW@cam/s.jpg',
    'http://admin:PW@cam/s.jpg',
    'http:/admin:PW@cam/s.jpg',
    'cam/s.jpg?loginpas=PW',
    'http://me:a@cam:80/s.jpg?user=a&pwd=PW&b=1',
    'cam/user=a_password=PW',
  ];
  const places = [
    step('notify: { image: VALUE }'),
    step('request: { url: VALUE }'),
    step('request: VALUE'),
    step('wait: VALUE'),
    step('button: VALUE'),
    'mqtt: VALUE',
    'kodi: { host: VALUE }',
    'pictures: { hosts: [VALUE] }',
    'pictures: { nat: VALUE }',
  ];
  for (const place of places)
    it(`inside an address in ${JSON.stringify(place)}`, () => {
      holds(
        fc.property(passwords(' '), fc.constantFrom(...addresses), fc.boolean(), (password, address, isVariable) => {
          const value = single(address.replace('PW', () => (isVariable ? '${DOOR_PASSWORD}' : password)));
          assert.doesNotMatch(
            told(
              place.replace('VALUE', () => value),
              { DOOR_PASSWORD: password },
            ),
            LEAK,
          );
        }),
        100,
      );
    });

  it('when its variable stands where something else belongs', () => {
    const configs = [
      'http: "${A_TOKEN}"',
      'kodi: { host: "!${A_TOKEN}" }',
      step('request: { url: "http://a", headers: "Bearer ${A_TOKEN}" }'),
    ];
    holds(
      fc.property(passwords(' '), fc.constantFrom(...configs), (password, config) => {
        const messages = told(config, { A_TOKEN: password.repeat(20) });
        assert.doesNotMatch(messages, LEAK);
        assert.match(messages, /comes from A_TOKEN/);
      }),
      60,
    );
  });

  it('in a line of the log', () => {
    const urls = [...addresses, 'smb://me@example.org:PW@nas/a.mkv', 'http://a/b|Authorization=PW', 'http://a/?p=PW'];
    holds(
      fc.property(passwords(), fc.constantFrom(...urls), (password, url) => {
        // `admin://a/b@cam` is as well a whole URL with no login.
        fc.pre(!(url.startsWith('admin:') && /^\/\/.*\//.test(password)));
        assert.doesNotMatch(redact(`bell: PlayMedia(${url.replace('PW', () => password)}) failed.`), LEAK);
      }),
      2000,
    );
  });
});

describe('what is no secret', () => {
  const texts = [
    'it wants a login: write http://USER:PASSWORD@HOST/…',
    'go2rtc makes one: http://HOST:1984/api/frame.jpeg?src=NAME',
    'PlayMedia(plugin://plugin.video.a/?action=play&id=7)',
    'http://cam:8080/door@2x.png',
    'config.yaml:3:1: start getty@tty1',
  ];
  for (const text of texts) it(`stays in the log: ${text}`, () => assert.equal(redact(text), text));

  it('stays in the messages about a config', () => {
    assert.match(told('mqtt: { url: a, password: b, prefx: c }'), /unknown key "prefx". Did you mean "prefix"/);
    assert.match(told('events: { authorized: { coldown: 1s, do: noop } }'), /unknown key "coldown"/);
    assert.match(told(step('notify: { image: /srv/door@2x.png }')), /^\/srv\/door@2x.png$/m);
  });
});
