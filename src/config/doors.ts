// The sections of the config for HTTP, MQTT and pictures.
import * as v from 'valibot';
import {
  about,
  choose,
  endpoint,
  fail,
  field,
  flag,
  integer,
  name,
  type Output,
  oneOrMore,
  orOff,
  parsed,
  pathFrom,
  section,
  text,
} from '../base/schema.ts';
import { withEscapedLogin } from '../base/url.ts';
import { isLoopback } from '../base/values.ts';

const token = parsed('a token', (typed) =>
  /^[\x21-\x7e]{1,512}$/.test(typed)
    ? typed
    : fail('a token is letters, digits and signs, with no spaces, and cannot be empty.'),
);

const httpWith = (hasToken: boolean) =>
  section({
    listen: v.optional(
      about(
        'HOST:PORT. Beyond loopback, a token is required.',
        v.pipe(
          endpoint,
          v.check(
            ({ host }) => hasToken || isLoopback(host),
            'listening beyond loopback needs a token. Add `token: "${BRIDGE_TOKEN}"`.',
          ),
        ),
      ),
      '127.0.0.1:8977',
    ),
    token: v.optional(about('Callers send it as `Authorization: Bearer` or `?token=`.', token)),
  });

export const httpSchema = () => orOff(choose(httpWith(true), (input) => httpWith(field(input, 'token') !== undefined)));

export const topicPrefix = parsed('a topic prefix', (typed) =>
  /^[^+#\0$][^+#\0]{0,127}$/.test(typed) ? typed.replace(/\/$/, '') : fail('a prefix is a topic with no + or # in it.'),
);

// The URL may hold a password, so no message repeats it.
const brokerUrl = parsed('a URL', (typed) => {
  const whole = /^\w+:\/\//.test(typed) ? typed : `mqtt://${typed}`;
  const url = withEscapedLogin(whole, whole.startsWith('ws'));
  if (/^(mqtts?|wss?):\/\/./.test(url) && URL.canParse(url)) return url;
  return fail('expected a URL such as mqtt://broker.local or mqtts://broker.local:8883. A password has its own key.');
});

export const mqttSchema = (folder: string) =>
  section({
    url: about('mqtt://, mqtts://, ws:// or wss://.', brokerUrl),
    username: v.optional(text),
    password: v.optional(text),
    ca: v.optional(about("A PEM file that the broker's certificate is checked against.", pathFrom(folder))),
    cert: v.optional(about('A PEM client certificate.', pathFrom(folder))),
    key: v.optional(about('Its PEM key.', pathFrom(folder))),
    prefix: v.optional(about('Each bridge needs its own.', topicPrefix), 'kodi-bridge'),
    home_assistant: v.optional(about('Publishes discovery for Home Assistant.', flag), false),
    discovery_prefix: v.optional(topicPrefix, 'homeassistant'),
  });

const allowedHost = parsed('HOST or HOST:PORT', (typed) =>
  /^([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i.test(typed)
    ? typed
    : fail(`expected HOST or HOST:PORT, such as camera.local, but found "${typed}".`),
);

export const picturesSchema = () =>
  section({
    hosts: v.optional(about('The hosts that callers may name in a picture URL.', oneOrMore(allowedHost)), []),
    port: v.optional(about('Where Kodi fetches pictures from the bridge. 0 is any free port.', integer(0, 65535)), 0),
    url: v.optional(
      about(
        'How Kodi reaches that port, when the bridge is behind NAT or in a container.',
        v.pipe(
          name,
          v.check(
            (url) => /^https?:\/\/[^/]/.test(url) && URL.canParse(url),
            'expected a URL such as http://bridge.local:8978.',
          ),
        ),
      ),
    ),
  });

export type MqttSettings = Output<ReturnType<typeof mqttSchema>>;
