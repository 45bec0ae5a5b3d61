// A box with a gamepad and an IR receiver plugged in, and the bridge as a service. setup-devices.test.ts works it from outside.
import { createServer } from 'node:http';
import { gadgets, service, sh } from './machine.ts';
import { PADS } from './pads.ts';

const CONFIG = `kodi: { host: 10.0.2.2 }\nhttp: { listen: "0.0.0.0:8977", token: sesame }
editor: /var/lib/kodi-bridge/phone-keymap.yaml\nsettings: /var/lib/kodi-bridge/phone-settings.yaml`;
const [pad] = PADS;

await sh('modprobe -a uinput rc-loopback && udevadm settle');
// The kernel decodes nothing, as for a remote of a make that it does not know.
await sh('ir-keytable -s rc0 -c -p lirc');
const made = gadgets();
await made.ask('plug', pad.name, pad.vendor, pad.keys, pad.axes);
await sh('udevadm settle');
const bridge = await service(CONFIG);
await bridge.logs(/http: listening/);

const commands = {
  log: bridge.log,
  pad: () => made.ask('write', pad.name, pad.moves[0][0]),
  ir: (code) => sh(`ir-ctl -S ${code}`),
  async restart() {
    bridge.mark();
    await sh('systemctl restart kodi-bridge');
    for (const line of [/gamepad: reading/, /receiver: reading/, /connected to Kodi/]) await bridge.logs(line);
  },
  end: () => void setTimeout(process.exit, 200),
};
createServer(async (request, response) => {
  const [, name, argument] = request.url.split('/');
  response.end(await commands[name](argument));
}).listen(8978);
