import { once } from 'node:events';
import { createServer } from 'node:net';
import { createWebSocketStream, WebSocketServer } from 'ws';

const [CONNECT, CONNACK, PUBLISH, PUBACK, SUBSCRIBE, SUBACK, PING, PONG] = [1, 2, 3, 4, 8, 9, 12, 13];
const word = (value) => Buffer.of(value >> 8, value & 0xff);
const text = (value) => Buffer.concat([word(Buffer.byteLength(value)), Buffer.from(value)]);
const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)]);
const matches = (filter, topic) => new RegExp(`^${filter.replaceAll('+', '[^/]*').replace('#', '.*')}$`).test(topic);

function packet(type, flags, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.of((type << 4) | flags, ...varint(body.length)), body]);
}

function reader(body) {
  let at = 0;
  const take = (count = body.length - at) => {
    at += count;
    return body.subarray(at - count, at);
  };
  return { take, text: () => take(take(2).readUInt16BE()).toString(), more: () => at < body.length };
}

function splitPackets(onPacket) {
  let rest = Buffer.alloc(0);
  return (chunk) => {
    rest = Buffer.concat([rest, chunk]);
    for (;;) {
      const last = rest.subarray(1, 5).findIndex((byte) => byte < 128) + 1;
      const end = last + 1 + rest.subarray(1, last + 1).reduceRight((sum, byte) => sum * 128 + (byte & 127), 0);
      if (last === 0 || rest.length < end) return;
      const [head, body] = [rest[0], rest.subarray(last + 1, end)];
      rest = rest.subarray(end);
      onPacket(head >> 4, head & 15, reader(body));
    }
  };
}

/** An MQTT 3.1.1 broker on loopback, for one client. It keeps nothing, and sends the client its own messages too. */
export async function fakeBroker({ scheme = 'mqtt' } = {}) {
  const options = { host: '127.0.0.1', port: 0 };
  const server = scheme === 'ws' ? new WebSocketServer(options) : createServer({ noDelay: true }).listen(options);
  await once(server, 'listening');
  const acks = new Map();
  let filters = [];
  let lastId = 0;
  const wants = (topic) => filters.some((filter) => matches(filter, topic));
  const broker = {
    url: `${scheme}://127.0.0.1:${server.address().port}`,
    client: undefined,
    logins: [],
    published: [],
    /** The payloads that the client has published on a topic. */
    on: (topic) => broker.published.filter((message) => message.topic === topic).map(({ payload }) => payload),
    /** Resolves once the client has taken the message, and so after all that it published at once in answer. */
    send(topic, payload = '', { retain = false } = {}) {
      if (!wants(topic)) throw new Error(`nobody subscribes to ${topic}`);
      const bytes = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload);
      broker.client.write(packet(PUBLISH, 2 | Number(retain), text(topic), word(++lastId), Buffer.from(bytes)));
      return new Promise((taken) => acks.set(lastId, taken));
    },
    stop() {
      broker.client?.destroy();
      server.close();
    },
  };

  function hear(type, flags, read) {
    const answer = (kind, ...parts) => broker.client.write(packet(kind, 0, ...parts));
    if (type === CONNECT) {
      const has = read.take(10)[7];
      read.text();
      const will = has & 4 ? { topic: read.text(), payload: read.text(), retain: !!(has & 32) } : undefined;
      const [username, password] = [128, 64].map((bit) => (has & bit ? read.text() : undefined));
      broker.logins.push({ clean: !!(has & 2), will, username, password });
      filters = [];
      answer(CONNACK, word(0));
    } else if (type === SUBSCRIBE) {
      const parts = [read.take(2)];
      while (read.more()) {
        filters.push(read.text());
        parts.push(read.take(1));
      }
      answer(SUBACK, ...parts);
    } else if (type === PUBLISH) {
      const topic = read.text();
      if (flags & 6) answer(PUBACK, read.take(2));
      const payload = read.take();
      broker.published.push({ topic, payload: payload.toString(), retain: !!(flags & 1) });
      if (wants(topic)) answer(PUBLISH, text(topic), payload);
    } else if (type === PUBACK) acks.get(read.take(2).readUInt16BE())?.();
    else if (type === PING) answer(PONG);
  }

  server.on('connection', (socket) => {
    broker.client = scheme === 'ws' ? createWebSocketStream(socket) : socket;
    broker.client.on('error', () => {}).on('data', splitPackets(hear));
  });
  return broker;
}
