// The package `onvif`, with its requests sent our way: its own client has no limits, and would repeat a refused login.

import { createRequire } from 'node:module';
import { asBytes } from '../../base/net/digest-auth.ts';
import type { Answer } from '../../base/net/http-client.ts';
import { readText } from '../http/ask.ts';
import { LoginRefused } from '../logins.ts';
import type { Request, Site } from './make.ts';

type Callback = (error: unknown, data?: unknown, xml?: string, status?: number) => void;
type Call = { body: string; action: string; service?: string; url?: { path: string } };
type Method =
  | 'getSystemDateAndTime'
  | 'getCapabilities'
  | 'getDeviceInformation'
  | 'getProfiles'
  | 'getSnapshotUri'
  | 'createPullPointSubscription'
  | 'pullMessages'
  | 'renew'
  | 'unsubscribe';
type Cam = Record<Method, (...args: unknown[]) => void> & {
  path: string;
  uri?: Record<string, { path: string } | undefined>;
  /** Private to the package, which is why package.json fixes its version. */
  _requestPart2(call: Call, callback: Callback): void;
};

const require = createRequire(import.meta.url);
const { Cam }: { Cam: new (options: object) => Cam } = require('onvif');
const {
  parseSOAPString,
}: { parseSOAPString(xml: string, callback: Callback, status: number): void } = require('onvif/lib/utils');

/** SOAP's faults come with these. */
const FAULTS = [400, 500];
const NOT_AUTHORIZED = /Fault.*(NotAuthorized|FailedAuthentication|not authori[sz]ed|InvalidSecurity)/is;
/** The package asks for a minute. A camera that has gone silent is noticed only after this. */
export const PULL_SECONDS = 15;
const PORT_WAIT = 2000;

/** The camera has refused a login that it took a moment ago. Its clock may have jumped, so it is no refusal yet. */
class NoLongerAuthorized extends Error {}

/** One call at a time. */
export function onvifClient({ origin, login, ask }: Site) {
  const cam = new Cam({
    hostname: origin.hostname,
    port: origin.port,
    // It puts the name into XML as it is, and takes each letter of the password for a byte.
    username: login.user.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    password: asBytes(login.password),
    autoconnect: false,
  });
  let isAdmitted = false;

  async function post({ body, action, service, url }: Call, options: Partial<Request>): Promise<string> {
    const hasLogin = body.includes('<UsernameToken>');
    async function read(answer: Answer): Promise<string> {
      const xml = await readText(answer);
      if (hasLogin && NOT_AUTHORIZED.test(xml.slice(0, 8192)))
        throw isAdmitted ? new NoLongerAuthorized('it no longer takes the login') : new LoginRefused();
      isAdmitted ||= hasLogin;
      return xml;
    }
    // Only the path of what the camera names is used, so the login goes to no other host.
    const path = url?.path ?? cam.uri?.[service ?? '']?.path ?? cam.path;
    const request = {
      url: `${origin.origin}/${path.replace(/^\/+/, '')}`,
      method: 'POST',
      headers: { 'Content-Type': `application/soap+xml; charset=utf-8; action="${action}"` },
      body: body.replace('<Timeout>PT1M<', `<Timeout>PT${PULL_SECONDS}S<`),
      alsoReads: hasLogin ? FAULTS : [...FAULTS, 401],
      ...(hasLogin ? { login } : { isAnonymous: true }),
    };
    return ask({ ...request, ...options }, read);
  }

  return (method: Method, options: Partial<Request> = {}, ...args: object[]) =>
    new Promise<unknown>((resolve, reject) => {
      cam._requestPart2 = (call, callback) =>
        void post(call, options)
          .then((xml) => parseSOAPString(xml, callback, 200))
          .catch(reject);
      cam[method](...args, (error: unknown, data: unknown) =>
        error ? reject(new Error(`its answer to ONVIF's ${method} is not what it should be`)) : resolve(data),
      );
    });
}

/** The camera's web port, or else the first of `ports`, that tells the time. That takes no login. */
export async function findOnvif(site: Site, ports: number[]) {
  const others = ports.map((port) => new URL(`http://${site.origin.hostname}:${port}`));
  for (const origin of [site.origin, ...others.filter(({ href }) => href !== site.origin.href)]) {
    const call = onvifClient({ ...site, origin });
    try {
      await call('getSystemDateAndTime', origin === site.origin ? {} : { timeout: PORT_WAIT });
      return { origin, call };
    } catch (error) {
      if (error instanceof LoginRefused) throw error;
    }
  }
  return undefined;
}
