// The bare Node relay that the bridge is measured against: a lircd socket in, one datagram out.
import { createSocket } from 'node:dgram';
import { connect } from 'node:net';

const [path, port] = process.argv.slice(2);
const udp = createSocket('udp4');
connect(path).on('data', (line) => udp.send(line, Number(port), '127.0.0.1'));
