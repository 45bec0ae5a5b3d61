import assert from 'node:assert/strict';
import { buttonMessage, encodeMessage } from '../../src/kodi/eventserver/packet.ts';
import { fakeKodi } from '../support/fake-kodi.ts';
import { folderWith } from '../support/project.ts';
import { eventually, stopAfterEach } from '../support/running.ts';
import { installation } from './peers/bridge.ts';
import { needing } from './peers/installed.ts';
import { realKodi } from './peers/kodi.ts';
import { finish } from './peers/process.ts';

const PYTHON = `
from kodi.xbmcclient import *
import socket, sys
for packet in [
    PacketHELO("bridge", ICON_PNG, sys.argv[2]), PacketBYE(), PacketPING(), PacketMOUSE(10, 65535),
    PacketBUTTON(map_name="R1", button_name="up", queue=1, amount=None), PacketBUTTON(map_name="R1", button_name="up", queue=1, amount=None, down=0),
    PacketBUTTON(map_name="R1", button_name="up", queue=1, amount=None, repeat=0),
    PacketNOTIFICATION("Door", "Someone is here", ICON_JPEG, sys.argv[2]), PacketLOG(1, "note", False),
    PacketACTION("Back", ACTION_BUTTON), PacketACTION("Quit", ACTION_EXECBUILTIN),
]: packet.send(socket.socket(socket.AF_INET, socket.SOCK_DGRAM), ("127.0.0.1", int(sys.argv[1])), 7)`;

describe("beside Debian's event clients", () => {
  const use = stopAfterEach();
  const hex = (datagrams) => datagrams.map((datagram) => datagram.toString('hex'));

  needing('/usr/lib/python3/dist-packages/kodi/xbmcclient.py').it(
    'our packets match those of the Python client',
    async () => {
      const sink = await use(fakeKodi());
      const bytes = Buffer.alloc(2500, 'picture');
      const python = await finish('/usr/bin/python3', [
        '-c',
        PYTHON,
        String(sink.eventPort),
        `${folderWith({ icon: bytes })}/icon`,
      ]);
      assert.equal(python.status, 0, python.output);
      const ours = [
        { type: 'hello', name: 'bridge', icon: { format: 'png', bytes } },
        { type: 'bye' },
        { type: 'ping' },
        { type: 'mouse', flags: 1, x: 10, y: 65535 },
        ...['down', 'up', 'repeat'].map((phase) => buttonMessage('R1', 'up', phase)),
        { type: 'notification', title: 'Door', message: 'Someone is here', icon: { format: 'jpeg', bytes } },
        { type: 'log', level: 1, text: 'note' },
        { type: 'action', kind: 'action', text: 'Back' },
        { type: 'action', kind: 'builtin', text: 'Quit' },
      ].flatMap((message) => encodeMessage(message, 7));
      await eventually(() => assert.deepEqual(hex(ours), hex(sink.datagrams)));
    },
  );

  needing('kodi').it('send drives real Kodi, and notify shows a toast by each route', async () => {
    const kodi = await use(realKodi());
    const { command } = installation('');
    await command('send', '--keymap=R1', '--button=up', '--button=up', '-a', 'NotifyAll(test,a)', '--button=red');
    assert.deepEqual(await kodi.acted(4), ['up', 'up', 'a', 'red']);

    const showing = async () =>
      Object.values(await kodi.call('XBMC.GetInfoBooleans', { booleans: ['Window.IsVisible(notification)'] }))[0];
    for (const via of ['rpc', 'eventserver']) {
      await eventually(async () => !(await showing()));
      assert.equal((await command('notify', 'Doorbell', `By ${via}`, '--via', via, '--duration', '2s')).status, 0);
      await eventually(showing);
    }
    assert.equal(kodi.requests('GUI.ShowNotification').length, 1);
  });
});
