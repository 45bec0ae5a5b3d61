import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Clock } from '../../base/clock.ts';
import { attempt, cause, RequestError } from '../../base/errors.ts';
import { isFault, logFault } from '../../base/fault.ts';
import { createLimiter, createLimiters, type Rate } from '../../base/limits.ts';
import type { Link } from '../../base/link.ts';
import { createOnce, type Log } from '../../base/log.ts';
import { percentDecoded } from '../../base/net/url.ts';
import { type Attempt, keepConnected } from '../../base/reconnect.ts';
import { type Endpoint, formatEndpoint } from '../../base/values.ts';
import { admit, challengesFor, hasToken } from './access.ts';
import { bodyFields, createBodyReader, formFields } from './body.ts';
import { abortedOnClose, matchPath, type Reply, type Route, routesAt } from './route.ts';

/** For each caller and route. */
export const HTTP_RATE: Rate = { burst: 200, perSecond: 50 };
/** Refused callers have a budget of their own, so that they cannot use up that of the others. */
const REFUSED_RATE: Rate = { burst: 20, perSecond: 2 };
const MAX_CONNECTIONS = 256;
const REQUEST_TIMEOUT = 15_000;
/** A caller that is refused while it still sends gets this long to notice, before it is cut off. */
const LINGER = 1000;

const HEADERS = {
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'content-security-policy':
    "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'none'",
};

export interface HttpOptions {
  listen: Endpoint;
  token?: string | undefined;
  routes: readonly Route[];
  clock: Clock;
  log: Log;
  link: Link;
  onAdmitted?: (() => void) | undefined;
  onRejected(): void;
}

function send(response: ServerResponse, reply: Reply): void {
  for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
  if ('stream' in reply) return reply.stream(response);
  response.statusCode = ('json' in reply && reply.status) || 200;
  response.setHeader('content-type', 'json' in reply ? 'application/json' : reply.type);
  response.end('json' in reply ? `${JSON.stringify(reply.json)}\n` : reply.body);
}

function decodeName(name: string): string {
  const decoded = attempt(() => decodeURIComponent(name));
  if (decoded === undefined) throw new RequestError(400, 'the path is not properly encoded');
  return decoded;
}

export function serveHttp({ listen, token, routes, clock, log, link, onAdmitted, onRejected }: HttpOptions) {
  const allows = createLimiters(clock, HTTP_RATE);
  const allowsRefused = createLimiter(clock, REFUSED_RATE);
  const readBody = createBodyReader(clock);
  const loggedOnce = createOnce(clock);
  const tooFast = () => new RequestError(429, 'too many requests');

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    const { headers, method, url = '' } = request;
    const [path = '', search = ''] = url.split(/\?(.*)/s);
    const query = new URLSearchParams(search);
    const here = routesAt(routes, path, method);
    // HEAD comes from link checkers, and must not ring a bell.
    const route = here.find(({ methods, trigger }) =>
      methods.some((m) => m === method || (m === 'GET' && method === 'HEAD' && !trigger)),
    );
    const [from, typed] = [request.socket.remoteAddress ?? '', matchPath(route?.path ?? '', path) ?? ''];
    const caller = { headers, query, isTriggerByGet: method === 'GET' && route?.trigger === true };
    const needsMainToken = !route?.open && !hasToken(caller, route?.tokenOf?.(percentDecoded(typed)));
    try {
      if (needsMainToken) admit(caller, token);
    } catch (error) {
      throw allowsRefused() ? error : tooFast();
    }
    if (!route?.open && !allows(`${from} ${route?.path} ${route?.shareOf?.(percentDecoded(typed))}`)) throw tooFast();
    if (needsMainToken) onAdmitted?.();
    if (here.length === 0) throw new RequestError(404, 'there is no such route');
    if (!route) {
      const allowed = here.flatMap(({ methods }) => methods).join(', ');
      response.setHeader('allow', allowed);
      throw new RequestError(405, `this route takes ${allowed}`);
    }
    const body = route.trigger ? await readBody(request, route.takesPicture === true) : undefined;
    const inQuery = formFields(query);
    const inBody = body && (await (route.bodyFields ?? bodyFields)(headers, body, inQuery));
    return route.handle({
      name: decodeName(typed),
      data: { ...inQuery, ...inBody },
      query: inQuery,
      headers,
      from,
      hangUp: () => abortedOnClose(response).signal,
    });
  }

  function sendError(request: IncomingMessage, response: ServerResponse, error: unknown): void {
    const status = error instanceof RequestError ? error.status : 500;
    const from = request.socket.remoteAddress;
    onRejected();
    if (isFault(error)) logFault(log, error);
    // A doorbell shows nobody the answer that it got.
    if (status !== 404 && status !== 503 && loggedOnce.first(`${status} ${from}`))
      log.warn(`answered ${status} to ${from}: ${cause(error)}`);
    if (status === 429) response.setHeader('retry-after', '1');
    if (status === 401) response.setHeader('www-authenticate', challengesFor(request.headers));
    send(response, { status, json: { error: cause(error) } });
    if (!request.complete) clock.after(LINGER, () => request.complete || request.socket.destroy());
  }

  function open({ ready, lost }: Attempt) {
    const options = {
      requestTimeout: REQUEST_TIMEOUT,
      headersTimeout: REQUEST_TIMEOUT / 3,
      connectionsCheckingInterval: 5000,
    };
    const server = createServer(options, (request, response) => {
      answer(request, response).then(
        (reply) => send(response, reply),
        (error: unknown) => sendError(request, response, error),
      );
    });
    server.maxConnections = MAX_CONNECTIONS;
    server.setTimeout(4 * REQUEST_TIMEOUT);
    server.on('error', (error) =>
      lost(
        `cannot listen on ${formatEndpoint(listen)}: ${cause(error)}. Is another bridge running? http.listen sets the address.`,
      ),
    );
    server.listen(listen.port, listen.host, () => {
      const { port } = server.address() as AddressInfo;
      ready(`listening on http://${formatEndpoint({ host: listen.host, port })}`);
    });
    return () => new Promise<void>((closed) => server.close(() => closed()).closeAllConnections());
  }

  return keepConnected({ clock, link, open });
}
