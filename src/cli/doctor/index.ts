import { existsSync } from 'node:fs';
import { doubledKeys } from '../../app/shared-lircd-warning.ts';
import { printable, redact } from '../../base/log.ts';
import { createQueue } from '../../base/queue.ts';
import { loadSetup, type NamedDevice, type Setup } from '../../config/load.ts';
import { USUAL_SOCKET } from '../../devices/lirc/definition.ts';
import { sends } from '../../devices/registry.ts';
import { formatProblem } from '../../parsing/problem.ts';
import { readFlags } from '../shared/flags.ts';
import { runningStatus } from '../shared/running-bridge.ts';
import { print, printJson } from '../shared/terminal.ts';
import { discover } from './discover.ts';
import { broken, type Finding, ok, warning } from './finding.ts';
import { listHardware } from './hardware.ts';
import { checkKodi } from './kodi.ts';
import { checkCameras, checkDevice, checkStateDir, checkTransports } from './links.ts';

async function examine(setup: Setup): Promise<Finding[]> {
  const hardware = listHardware(setup);
  const running = await runningStatus(setup);
  const doubled = doubledKeys(setup, running ? 1 : 0).map(({ device, sure, message }) =>
    (sure ? broken : warning)(device, message),
  );
  // One at a time when they would share a fixed picture port.
  const enqueue = createQueue('the picture port', setup.kodis.length);
  const kodis = setup.kodis.map((settings) =>
    setup.pictures.port === 0 ? checkKodi(settings, setup) : enqueue(() => checkKodi(settings, setup)),
  );
  const needsKodisCec = setup.steps.some(({ kind }) => kind === 'cec') && !setup.devices.some(sends('cec'));
  const cec = needsKodisCec
    ? [warning('cec', "there is no CEC device, so cec steps work only through Kodi's own adapter, if it has one.")]
    : [];
  const isUnusedDefault = ({ type }: NamedDevice) =>
    setup.defaultDevices && type === 'lirc' && !existsSync(USUAL_SOCKET);
  const checks = [
    cec,
    ...kodis,
    ...setup.devices.map((device) =>
      isUnusedDefault(device)
        ? ok(device.id, 'there is no lircd here, and the config asks for none')
        : checkDevice(device, running),
    ),
    doubled,
    checkTransports(setup, running),
    checkCameras(setup),
  ];
  return [...(await Promise.all(checks)).flat(), checkStateDir(setup), ...hardware];
}

export async function doctor(args: string[]): Promise<number> {
  const { flags } = readFlags(args, { json: { type: 'boolean' }, discover: { type: 'boolean' } });
  const { setup, problems, files } = loadSetup(flags.config, process.env);
  const config = problems.map((problem) =>
    (problem.severity === 'error' ? broken : warning)('config', formatProblem(problem)),
  );
  if (setup) config.unshift(ok('config', files.join(', ') || 'none found, so the defaults apply'));
  const [links = [], found = []] = await Promise.all([setup && examine(setup), flags.discover ? discover() : []]);
  const findings = [...config, ...links, ...found].map((finding) => ({ ...finding, message: redact(finding.message) }));
  const faults = findings.filter(({ status }) => status === 'broken').length;

  if (flags.json) printJson({ ok: faults === 0, findings });
  else {
    for (const { status, subject, message } of findings)
      print(printable(`${(status === 'broken' ? 'BROKEN' : status).padEnd(8)}${subject}: ${message}`));
    print(faults === 0 ? '\nAll links work.' : `\n${faults} ${faults === 1 ? 'thing needs' : 'things need'} mending.`);
  }
  return setup ? Math.min(faults, 1) : 2;
}
