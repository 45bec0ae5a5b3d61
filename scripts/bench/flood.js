// 50 HTTP and 100 MQTT events a second. It is a process of its own, so that its timers never fire in step with a press.
import { spawn } from 'node:child_process';
import { Agent, request } from 'node:http';

const [url, topic] = process.argv.slice(2);
const DATA = '{"action":"single"}';
const publisher = spawn('mosquitto_pub', ['-h', '127.0.0.1', '-t', topic, '-l']);
const agent = new Agent({ keepAlive: true });

setInterval(() => publisher.stdin.write(`${DATA}\n`), 10);
setInterval(() => {
  request(url, { method: 'POST', agent }, (answer) => answer.resume())
    .on('error', () => {})
    .end(DATA);
}, 20);
