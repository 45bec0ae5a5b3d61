import * as v from 'valibot';
import { withEscapedLogin } from '../base/net/url.ts';
import { about, fail, flag, parsed, pathFrom, section, text } from '../parsing/schema.ts';

export const topicPrefix = parsed('a topic prefix', (typed) =>
  /^[^+#\0$][^+#\0]{0,127}$/.test(typed) ? typed.replace(/\/$/, '') : fail('a prefix is a topic with no + or # in it.'),
);

// The URL may hold a password, so no message repeats it.
export const brokerUrl = parsed('a URL', (typed) => {
  const whole = /^\w+:\/\//.test(typed) ? typed : `mqtt://${typed}`;
  const url = withEscapedLogin(whole, whole.startsWith('ws'));
  if (/^(mqtts?|wss?):\/\/./.test(url) && URL.canParse(url)) return url;
  return fail('expected a URL such as mqtt://broker.local or mqtts://broker.local:8883. A password has its own key.');
});

const IN_THE_URL = 'The host and the port go in the url, as in `url: mqtt://broker.local:1883`.';

export const mqttSchema = (folder: string) =>
  section(
    {
      url: about('mqtt://, mqtts://, ws:// or wss://.', brokerUrl),
      username: v.optional(text),
      password: v.optional(text),
      ca: v.optional(about("A PEM file that the broker's certificate is checked against.", pathFrom(folder))),
      cert: v.optional(about('A PEM client certificate.', pathFrom(folder))),
      key: v.optional(about('Its PEM key.', pathFrom(folder))),
      prefix: v.optional(about('Each bridge needs its own.', topicPrefix), 'kodi-bridge'),
      home_assistant: v.optional(about('Publishes discovery for Home Assistant.', flag), false),
      discovery_prefix: v.optional(topicPrefix, 'homeassistant'),
    },
    Object.fromEntries(['port', 'host', 'server', 'broker'].map((key) => [key, IN_THE_URL])),
  );
