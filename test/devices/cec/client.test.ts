import assert from 'node:assert/strict';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLink } from '../../../src/base/link.ts';
import { keepConnected } from '../../../src/base/reconnect.ts';
import { clientArguments, throughClient } from '../../../src/devices/cec/client.ts';
import { formatFrame } from '../../../src/devices/cec/line.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { memoryLog } from '../../support/memory-log.ts';
import { folderWith } from '../../support/project.ts';
import { eventually, stopAfterEach } from '../../support/running.ts';

describe('the cec-client supervisor', () => {
  const use = stopAfterEach();

  async function supervise(command, adapter) {
    const [clock, log, ours] = [fakeClock(), memoryLog(), []];
    const events = { onAdapter() {}, onFrame: (frame, _incoming, isOurs) => isOurs && ours.push(formatFrame(frame)) };
    const open = throughClient({ command, adapter, name: 'Kodi' }, { clock }, events);
    await use(keepConnected({ clock, link: createLink('tv', log), open }));
    return { clock, log, ours };
  }
  function printing(lines, adapter) {
    const script = join(
      folderWith({ client: `#!/bin/sh\ncat <<'END'\n${lines.join('\n')}\nEND\nexec cat\n` }),
      'client',
    );
    chmodSync(script, 0o755);
    return supervise(script, adapter);
  }

  it('says once that cec-client is missing', async () => {
    const { clock, log } = await supervise('no-such-cec-client');
    clock.advance(600_000);
    assert.deepEqual(log.lines, [
      'tv: no-such-cec-client is not installed. On Debian and Raspberry Pi OS: sudo apt install cec-utils',
    ]);
  });

  it('takes only frames for our address, and follows it when a Panasonic TV changes it', async () => {
    const frames = ['>> 01:44:01', '>> 04:44:02', '<< 4f:84:10:00:04', '>> 01:44:03', '>> 04:44:04'];
    const { ours } = await printing(frames.map((frame) => `TRAFFIC: [ 1]\t${frame}`));
    await eventually(() => assert.deepEqual(ours, ['01:44:01', '04:44:04']));
  });

  it('gives up on a cec-client that never gets ready', async () => {
    const { clock, log } = await printing(['waiting for input']);
    clock.advance(20_000);
    assert.match(log.lines[0], /does not get ready/);
  });

  it('notices a quick replug while cec-client is still silent', async () => {
    const adapter = join(folderWith({ ttyACM0: '' }), 'ttyACM0');
    const { log } = await printing(['NOTICE:  [ 1]\tCEC client registered'], adapter);
    await eventually(() => log.lines.length === 1);
    rmSync(adapter);
    writeFileSync(adapter, '');
    await eventually(() => assert.deepEqual(log.lines, [`tv: ready on ${adapter}`, `tv: lost ${adapter}.`]));
  });

  for (const known of ['Linux', '/dev/cec0']) {
    it(`finds a libcec that knows the first port as ${known} alone, and says nothing of the other name`, async () => {
      const client = `#!/bin/sh
for port; do :; done
[ "$port" = ${known} ] && echo 'NOTICE:  [ 1] CEC client registered' || echo "ERROR: Couldn't lock the serial port"
exec cat`;
      const script = join(folderWith({ client }), 'client');
      chmodSync(script, 0o755);
      const { log } = await supervise(script, 'Linux');
      await eventually(() => assert.deepEqual(log.lines, ['tv: ready on Linux']));
    });
  }

  it('gives libcec our name, the input and the port', () => {
    assert.deepEqual(clientArguments({ name: 'Den', hdmi_port: 2 }, 'Linux').join(' '), '-d 15 -t r -o Den -p 2 Linux');
  });
});
