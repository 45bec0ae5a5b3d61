import * as v from 'valibot';
import { about, fail, flag, parsed, section } from '../../parsing/schema.ts';
import { defineKind } from '../kind.ts';
import { renderBody, renderTopic } from '../template.ts';

export const publish = defineKind({
  schema: (scope) =>
    section({
      publish: about(
        'Publishes on MQTT.',
        section({
          topic: parsed('a topic', (topic) => {
            if (!scope.hasMqtt) fail('publish needs an mqtt section in the config.');
            if (topic.startsWith('{{')) fail('a topic must start with fixed text, so that data cannot choose it.');
            return /^[^+#\0]+$/.test(topic) ? topic : fail('a topic to publish on cannot be empty or hold + or #.');
          }),
          payload: v.optional(about('Text, or a map or list that goes out as JSON.', v.unknown()), ''),
          retain: v.optional(flag, false),
        }),
      ),
    }),
  describe: (step) => `publish ${step.publish.topic}`,
  run({ publish: { topic, payload, retain } }, outputs, { data, chain = [] }) {
    outputs.publish({ topic: renderTopic(topic, data), payload: renderBody(payload, data), retain, chain });
  },
});
