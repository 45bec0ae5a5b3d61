import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { type Clock, createAlarm } from '../clock.ts';
import { formatDuration } from '../duration.ts';
import { basicLogin, digestLogin, isStale, type Login } from './digest-auth.ts';
import { loginIn, queryAsTyped } from './url.ts';

const MAX_REDIRECTS = 3;

export interface Question {
  method: string;
  /** The path and the query. */
  target: string;
  headers: Record<string, string>;
  body: string | undefined;
}

export interface Answer {
  status: number;
  reason: string;
  /** By their names in lower case. */
  headers: Record<string, string[] | undefined>;
  body: AsyncIterable<Buffer>;
}

/** Sends one question. The body of the answer before is no longer wanted. */
export type Send = (url: URL, question: Question) => Promise<Answer>;

export interface WebRequest {
  url: string;
  method?: string | undefined;
  headers?: Record<string, string> | undefined;
  body?: string | undefined;
  /** For everything: look-up, login, redirects and the body. */
  timeout: number;
  /** Whether a redirect may lead to this other host or port. */
  mayFollow?(url: URL): boolean;
  /** Sends the query with no more escapes than HTTP needs. */
  keepsQuery?: boolean;
  /** Sends a Basic login without being asked for it. */
  offersLogin?: boolean;
  /** Statuses beside 2xx whose answer is read too. */
  alsoReads?: readonly number[];
  /** In place of Node's own client. Its connections end with the signal. */
  connect?(signal: AbortSignal): Send;
  signal?: AbortSignal | undefined;
}

/** Reads a good answer. `renew` starts the time-out again. */
export type Read<T> = (answer: Answer, renew: () => void) => Promise<T>;

export class StatusError extends Error {
  readonly answer: Answer;
  readonly hadLogin: boolean;
  constructor(answer: Answer, hadLogin: boolean) {
    const { status, reason } = answer;
    const about401 = hadLogin ? 'the login was refused' : 'it wants a login: write http://USER:PASSWORD@HOST/…';
    super(status === 401 ? about401 : `the answer was ${status} ${reason.slice(0, 60)}`.trim());
    this.answer = answer;
    this.hadLogin = hadLogin;
  }
}

export class TimeoutError extends Error {}
export class RedirectError extends Error {}

function throughNode(signal: AbortSignal): Send {
  let last: IncomingMessage | undefined;
  return (url, { method, target: path, headers, body }) =>
    new Promise((resolve, reject) => {
      last?.destroy();
      const bare = Object.assign(new URL(url), { username: '', password: '' });
      (url.protocol === 'https:' ? https : http)
        .request(bare, { method, path, headers, signal, agent: false }, (response) => {
          last = response.on('error', () => {});
          const { statusCode = 0, statusMessage = '', headersDistinct } = response;
          resolve({ status: statusCode, reason: statusMessage, headers: headersDistinct, body: response });
        })
        .on('error', reject)
        .end(body);
    });
}

const digestsIn = ({ headers }: Answer) =>
  headers['www-authenticate']?.flatMap((text) =>
    text.split(/(?=\bDigest\s)/i).filter((one) => /^Digest\s/i.test(one)),
  ) ?? [];

/**
 * One HTTP request. A login in the URL answers a Basic or Digest challenge, and goes to no other host. No challenge is kept
 * for the next request, as some cameras refuse an old one just as they refuse a wrong password.
 */
export async function webRequest<T>(clock: Clock, request: WebRequest, read: Read<T>): Promise<T> {
  const { method = 'GET', body, timeout, connect = throughNode, alsoReads = [] } = request;
  request.signal?.throwIfAborted();
  const first = new URL(request.url);
  const abort = new AbortController();
  const timer = createAlarm(clock);
  const giveUp = () => abort.abort();
  const renew = () => timer.set(timeout, giveUp);
  const sendQuestion = connect(abort.signal);
  renew();
  request.signal?.addEventListener('abort', giveUp);

  const targetOf = (url: URL) =>
    url.pathname + (url === first && request.keepsQuery ? queryAsTyped(request.url) : url.search);

  function send(url: URL, authorization?: string): Promise<Answer> {
    if (!/^https?:$/.test(url.protocol)) throw new Error('only http and https are supported');
    const headers = {
      ...(url.origin === first.origin && request.headers),
      // Node gives the body of a GET or a DELETE no length by itself.
      ...(body !== undefined && { 'Content-Length': String(Buffer.byteLength(body)) }),
      ...(authorization && { Authorization: authorization }),
    };
    return sendQuestion(url, { method, target: targetOf(url), headers, body });
  }

  async function sendWithLogin(url: URL, login: Login): Promise<[Answer, hadLogin: boolean]> {
    function reply(challenge: Answer): Promise<Answer> {
      const digests = digestsIn(challenge).map((one) =>
        digestLogin(one, login, method, targetOf(url), undefined, body),
      );
      return send(url, digests.find(Boolean) ?? basicLogin(login));
    }
    const asked = await send(url, request.offersLogin ? basicLogin(login) : undefined);
    if (asked.status !== 401 || (request.offersLogin && digestsIn(asked).length === 0))
      return [asked, request.offersLogin === true];
    const answer = await reply(asked);
    return [answer.status === 401 && digestsIn(answer).some(isStale) ? await reply(answer) : answer, true];
  }

  try {
    for (let url = first, redirects = 0; ; redirects++) {
      // Some cameras redirect to HTTPS on the same host.
      const isUpgrade = first.protocol === 'http:' && url.protocol === 'https:' && url.hostname === first.hostname;
      const login = url.origin === first.origin || isUpgrade ? loginIn(first) : undefined;
      const [answer, hadLogin] = login ? await sendWithLogin(url, login) : [await send(url), false];
      const { status, headers } = answer;
      if ((status >= 200 && status < 300) || alsoReads.includes(status)) {
        const result = await read(answer, renew);
        // An answer with no length ends when its connection does, even if it was we who closed that.
        abort.signal.throwIfAborted();
        return result;
      }
      const isRedirect = status >= 300 && status < 400 && (method === 'GET' || status >= 307);
      if (!isRedirect || !headers.location?.[0]) throw new StatusError(answer, hadLogin);
      if (redirects === MAX_REDIRECTS) throw new RedirectError(`it redirects more than ${MAX_REDIRECTS} times`);
      url = new URL(headers.location[0], url);
      if (url.host !== first.host && !request.mayFollow?.(url))
        throw new RedirectError(`it redirects to ${url.host}, which is not allowed`);
    }
  } catch (error) {
    throw abort.signal.aborted ? new TimeoutError(`no answer within ${formatDuration(timeout)}`) : error;
  } finally {
    timer.cancel();
    request.signal?.removeEventListener('abort', giveUp);
    // With no reason given, each request would pay for an error and its stack.
    abort.abort('over');
  }
}
