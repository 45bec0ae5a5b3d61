import assert from 'node:assert/strict';
import fc from 'fast-check';
import { limitPackets, TOO_LARGE } from '../../../src/api/mqtt/packet-limit.ts';
import { holds } from '../../support/property.ts';

const LIMIT = 200;

function publish({ topic, payload, id }) {
  const body = Buffer.concat([
    Buffer.of(0, topic.length),
    Buffer.from(topic),
    Buffer.from(id ? [0, id] : []),
    Buffer.from(payload),
  ]);
  const length = body.length < 128 ? [body.length] : [(body.length & 127) | 128, body.length >> 7];
  return Buffer.concat([Buffer.of(id ? 0x32 : 0x30, ...length), body]);
}

describe('the limit on MQTT packets', () => {
  it('passes small messages, and puts a small one in the place of each large one, wherever the chunks end', () => {
    const message = fc.record({
      topic: fc.stringMatching(/^[a-z/]{1,9}$/),
      payload: fc.nat(400).map((size) => 'x'.repeat(size)),
      id: fc.nat(3),
    });
    holds(
      fc.property(fc.array(message, { maxLength: 6 }), fc.integer({ min: 1, max: 500 }), (messages, size) => {
        const [filter, bytes, out] = [limitPackets(LIMIT), Buffer.concat(messages.map(publish)), []];
        for (let at = 0; at < bytes.length; at += size) out.push(filter(bytes.subarray(at, at + size)));
        const isLarge = ({ topic, payload, id }) => 2 + topic.length + (id ? 2 : 0) + payload.length > LIMIT;
        const expected = messages.map((sent) =>
          isLarge(sent) ? { topic: TOO_LARGE, payload: sent.topic, id: sent.id } : sent,
        );
        assert.deepEqual(Buffer.concat(out), Buffer.concat(expected.map(publish)));
      }),
    );
  });

  it('refuses a large packet that is no message, and a length that is none', () => {
    assert.throws(() => limitPackets(LIMIT)(Buffer.of(0x20, 0xff, 0x7f)), /far too large/);
    assert.throws(() => limitPackets(LIMIT)(Buffer.alloc(5, 0xff)), /does not speak MQTT/);
  });
});
