import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import packets from 'mqtt-packet';

async function serve(address, onClient) {
  const clients = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    clients.add(client);
    client.on('close', () => clients.delete(client)).on('error', () => {});
    onClient(client);
  }).listen(address);
  await once(server, 'listening');
  return {
    clients,
    port: server.address().port,
    stop() {
      for (const client of clients) client.destroy();
      return new Promise((done) => server.close(done));
    },
  };
}

const ANY_PORT = { host: '127.0.0.1', port: 0 };
const LISTS = { LIST: ['amp'], 'LIST amp': ['0000000000000001 KEY_POWER', '0000000000000002 KEY_MUTE'] };

/** Without a path, it listens on TCP. */
export async function fakeLircd(path) {
  const commands = [];
  const server = await serve(path ? { path } : ANY_PORT, (client) =>
    createInterface(client)
      .on('error', () => {})
      .on('line', (line) => {
        commands.push(line);
        const data = LISTS[line] ? ['DATA', LISTS[line].length, ...LISTS[line]] : [];
        client.write(['BEGIN', line, 'SUCCESS', ...data, 'END', ''].join('\n'));
      }),
  );
  return {
    ...server,
    commands,
    press(remote, ...keys) {
      for (const client of server.clients)
        client.write(keys.map((key) => `0000000000000001 00 ${key} ${remote}\n`).join(''));
    },
  };
}

function matches(filter, topic) {
  const [wanted, levels] = [filter.split('/'), topic.split('/')];
  const isOpen = wanted.at(-1) === '#';
  if (!isOpen && wanted.length !== levels.length) return false;
  return wanted.every((level, index) => level === '#' || level === '+' || level === levels[index]);
}

/** Notes what its clients publish. What a test sends reaches only those that have subscribed to it. */
export async function fakeBroker() {
  const logins = [];
  const messages = [];
  const sessions = new WeakMap();

  function send(topic, content = '', retain = false) {
    const payload = typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content);
    for (const client of server.clients) {
      const { filters, write } = sessions.get(client);
      if (filters.some((filter) => matches(filter, topic))) write({ cmd: 'publish', topic, payload, retain });
    }
  }

  const server = await serve(ANY_PORT, (client) => {
    const options = {};
    const filters = [];
    const write = (packet) => client.write(packets.generate(packet, options));
    sessions.set(client, { filters, write });
    const parser = packets.parser().on('packet', (packet) => {
      const { cmd, messageId, topic, retain } = packet;
      if (cmd === 'connect') {
        options.protocolVersion = packet.protocolVersion;
        logins.push(packet);
        write({ cmd: 'connack', returnCode: 0, reasonCode: 0 });
      } else if (cmd === 'subscribe') {
        filters.push(...packet.subscriptions.map((wanted) => wanted.topic));
        write({ cmd: 'suback', messageId, granted: packet.subscriptions.map(() => 0) });
      } else if (cmd === 'publish') {
        const payload = packet.payload.toString();
        messages.push({ topic, payload, retain, json: payload.startsWith('{') ? JSON.parse(payload) : undefined });
        if (packet.qos === 1) write({ cmd: 'puback', messageId });
        send(topic, packet.payload);
      } else if (cmd === 'unsubscribe') write({ cmd: 'unsuback', messageId, granted: [0] });
      else if (cmd === 'pingreq') write({ cmd: 'pingresp' });
      else if (cmd === 'disconnect') client.end();
    });
    client.on('data', (bytes) => parser.parse(bytes));
  });
  return { ...server, logins, messages, send };
}
