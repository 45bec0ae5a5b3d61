import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith } from '../../support/project.ts';
import { realKodi } from './kodi.ts';
import { launch } from './process.ts';

const [HERE, THERE] = ['10.9.0.1', '10.9.0.2'];
const ENV = { DBUS_SYSTEM_BUS_ADDRESS: 'unix:abstract=bus' };

/**
 * A Kodi on a machine of its own, which announces itself through avahi. The machine is a network namespace, and this one's
 * multicast goes there from now on. So use it only inside a namespace of the test's own.
 */
export async function secondKodi(hostname) {
  const machine = launch('unshare', ['-nu', 'sh', '-c', `hostname ${hostname}; echo made; read -r _`]);
  await machine.printed(/made/);
  const enter = ['nsenter', '-n', '-u', '-t', String(machine.child.pid)];
  const ip = (prefix, ...lines) => execSync([...prefix, 'ip -batch -'].join(' '), { input: `${lines.join('\n')}\n` });
  const cable = (address) => [`address add ${address}/24 dev cable`, 'link set cable up'];
  ip([], `link add name cable type veth peer name cable netns ${machine.child.pid}`, ...cable(HERE));
  ip([], 'route replace 224.0.0.0/4 dev cable');
  ip(enter, 'link set lo up', ...cable(THERE));

  const env = { ...ENV, RUN_FOLDER: folderWith() };
  const daemon = (line) =>
    launch(enter[0], [...enter.slice(1), join(import.meta.dirname, 'in-root'), 'trixie', ...line.split(' ')], { env });
  const bus = daemon(`dbus-daemon --session --print-address --address=${ENV.DBUS_SYSTEM_BUS_ADDRESS}`);
  await bus.printed(/guid=/);
  const avahi = daemon('avahi-daemon --no-drop-root --no-chroot --no-rlimits');
  await avahi.printed(/Server startup complete/);

  const settings = '<setting id="services.esallinterfaces">true</setting>';
  const kodi = await realKodi({ env, settings, elsewhere: { host: THERE, enter } });
  const stop = () => Promise.all([kodi, avahi, bus, machine].map((part) => part.stop()));
  return { ...kodi, stop };
}
