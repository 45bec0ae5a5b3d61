// Runs in the virtual machine: a TV's key through the kernel and through cec-client, and the memory with real devices.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { attempt } from '../../src/base/errors.ts';
import { claimOf, transmit } from '../../src/linux/cec.ts';
import { openNode } from '../../src/linux/device-node.ts';
import { loadNative, request } from '../../src/linux/native.ts';
import { installation } from '../../test/real/peers/bridge.ts';
import { gadgets, hdmi, joystickNamed, sh, soon } from '../../test/real/vm/machine.ts';
import { KEYBOARD, PADS } from '../../test/real/vm/pads.ts';
import { fakeKodi } from '../../test/support/fake-kodi.ts';
import { inTurns, median, ratio, round, row } from './figures.ts';
import { bridge, PEERS, subject } from './subjects.ts';

/** Node has no fine wall clock. The closest of many readings has the least error. */
const OFFSET = 'import time; print(max(time.time_ns() - time.monotonic_ns() for _ in range(1000)))';
const RECEIVE = request('both', 'a', 6, 56);
const SIOCGSTAMPNS = 0x8907;
const WALL_LESS_STEADY = BigInt(await sh(`python3 -c '${OFFSET}'`));
const bus = await hdmi();
await bus.cable(2, true);
await bus.stop();
// cec-client knows /dev/cec0 alone, so that has to be one of our two ports.
await sh('mv /dev/cec0 /dev/tv && mv /dev/cec1 /dev/cec0 && modprobe -a rc-loopback uinput joydev');
const tv = openNode(loadNative(), '/dev/tv', 'rw');

async function listener(path, more) {
  const sink = createSocket('udp4').bind(0, '127.0.0.1');
  await once(sink, 'listening');
  const running = installation(
    `kodi: { event_port: ${sink.address().port}, rpc_port: false }\nhttp: false\ndevices: { tv: { type: cec, adapter: ${path}${more} } }`,
  ).start();
  await soon(() => /tv: ready/.test(running.output), 200_000);
  const { address } = claimOf(openNode(loadNative(), path, 'rw'));
  let arrived = (_at) => {};
  /** When the latest datagram came, on the clock that stamps frames. The first call turns the stamping on. */
  function stamp() {
    const time = Buffer.alloc(16);
    attempt(() => loadNative().ioctl(sink._handle.fd, SIOCGSTAMPNS, time));
    return time.readBigUInt64LE(0) * 1_000_000_000n + time.readBigUInt64LE(8) - WALL_LESS_STEADY;
  }
  stamp();
  sink.on('message', (datagram) => datagram[35] & 2 && arrived(stamp()));
  /** The ms from the end of the frame to the datagram, both by the kernel's time stamps. */
  async function press() {
    const at = await new Promise((resolve) => {
      arrived = resolve;
      transmit(tv, [address, 0x44, 0x01]);
    });
    transmit(tv, [address, 0x45]);
    await pause(800);
    const [pressed] = [tv.ask(RECEIVE), tv.ask(RECEIVE)];
    return Number(at - pressed.readBigUInt64LE(0)) / 1e6;
  }
  return { press, stop: () => running.stop('SIGTERM') };
}

const ways = [await listener('/dev/cec2', ''), await listener('/dev/cec0', ', command: cec-client')];
// Both ask the bus about itself at first.
await pause(20_000);
const [ours, theirs] = Object.values(await inTurns({ kernel: ways[0].press, client: ways[1].press }, 40)).map(median);
row(
  'CEC frame to datagram, median, in the virtual machine',
  `${round(ours)} ms; through cec-client ${round(theirs)} ms`,
  `${round(theirs / ours)}× faster`,
  '2× faster',
  theirs / ours >= 2,
);
await Promise.all(ways.map(({ stop }) => stop()));

const made = gadgets();
for (const { name, vendor, keys, axes } of [KEYBOARD, PADS[0]]) await made.ask('plug', name, vendor, keys, axes);
const kodi = await fakeKodi();
const devices = `tv: { type: cec, adapter: /dev/cec2 }, remotes: { type: evdev }, keyboard: { type: evdev, match: flirc },
  pad: { type: joystick, path: ${joystickNamed(PADS[0].name)} }, raw: { type: mode2, keytable: /lib/udev/rc_keymaps/rc6_mce.toml }`;
const files = { 'k.xml': '<keymap><global><remote><red>Stop</red></remote></global></keymap>' };
const all = await subject(await bridge({ rpcPort: kodi.rpcPort, devices, more: 'keymaps: k.xml', files }));
const relay = await subject(PEERS.relay);
await soon(() => all.running.output.match(/reading|tv: ready/g)?.length >= 5);
await inTurns({ all: all.press, relay: relay.press }, 200, () => 20);
ratio(
  "Resident memory with all of the kernel's devices, in the virtual machine",
  all.mebibytes(),
  relay.mebibytes(),
  'MiB',
  1.7,
);
const { pid } = all.running.child;
const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
const isForKodi = (child) => /read -r/.test(readFileSync(`/proc/${child}/cmdline`, 'utf8'));
const count = children.filter((child) => !isForKodi(child)).length;
row('Child processes for those devices', '', String(count), '0', count === 0);
process.exit();
