import { fakeKodi } from './fake-kodi.ts';
import { runBridge } from './running.ts';
import { call } from './web.ts';

/** A bridge with its HTTP port open, and a fake Kodi behind it. `config` is more lines of YAML. */
export async function servedBridge(
  use,
  { token = '', config = '', files = {}, answers = {}, options = {}, devices = '{}' } = {},
) {
  const kodi = await use(fakeKodi({ answers }));
  const http = `http: { listen: 0${token && `, token: ${token}`} }`;
  const bridge = await use(
    runBridge(`kodi: { den: ${kodi.config()} }\ndevices: ${devices}\n${http}\n${config}`, files, options),
  );
  await bridge.allUp();
  const base = bridge.monitor
    .links()
    .find(({ name }) => name === 'http')
    .detail.split(' ')
    .at(-1);
  return { kodi, bridge, base, ask: (path, request = {}) => call(base + path, request) };
}
