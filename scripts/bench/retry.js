// The least that Node can do to notice within 2 s that Kodi is back.
import { connect } from 'node:net';

setInterval(() => connect(9090, '127.0.0.1').on('error', () => {}), 1800);
