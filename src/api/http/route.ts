import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Data } from '../../events/payload.ts';
import type { Body } from './body.ts';

export interface Call {
  /** The value of the path's `{placeholder}`. */
  name: string;
  /** The query's fields, with the body's on top. */
  data: Data;
  query: Data;
  headers: IncomingHttpHeaders;
  /** The caller's address. */
  from: string;
  /** Gives a signal that is aborted when the caller has gone. */
  hangUp(): AbortSignal;
}

export type Reply =
  | { status?: number; json: unknown }
  | { type: string; body: string | Buffer }
  | { stream(response: ServerResponse): void };

/** One definition serves the request and describes it in the OpenAPI document. */
export interface Route {
  /** The first is the usual one. */
  methods: readonly ('GET' | 'POST' | 'PUT' | 'DELETE')[];
  path: string;
  summary: string;
  /** Each field that it reads, with its meaning. */
  fields?: Record<string, string>;
  /** It changes something. */
  trigger?: boolean;
  /** The status of its answer. The default is 202 for a trigger, and else 200. */
  status?: number;
  /** The statuses that it can refuse with, besides those that any route can. */
  refusals?: readonly (404 | 408 | 409 | 502 | 503)[];
  /** It has a path only where no other route does. */
  isFallback?: boolean;
  /** The OpenAPI document leaves it out. */
  isUnlisted?: boolean;
  takesPicture?: boolean;
  /** Reads the body, where the usual rules do not hold. */
  bodyFields?(headers: IncomingHttpHeaders, body: Body, query: Data): Promise<Data>;
  /** Needs no token. */
  open?: boolean;
  /** The type of its answer, when that is not JSON. */
  produces?: string;
  /** Gives some values of the placeholder a rate limit of their own. */
  shareOf?(name: string): string;
  /** A token that opens it for this value of the placeholder alone. */
  tokenOf?(name: string): string | undefined;
  handle(call: Call): Reply | Promise<Reply>;
}

/** The value of the placeholder ('' without one), or undefined when the path is another. */
export function matchPath(template: string, path: string): string | undefined {
  const [before = '', after] = template.split(/\{\w+\}/);
  if (after === undefined) return path === template || path === `${template}/` ? '' : undefined;
  const bare = path.replace(/\/$/, '');
  const name =
    bare.startsWith(before) && bare.endsWith(after) ? bare.slice(before.length, bare.length - after.length) : '';
  return name === '' || name.includes('/') ? undefined : name;
}

/** The routes that have this path. */
export function routesAt(routes: readonly Route[], path: string, method: string | undefined): Route[] {
  const here = routes.filter((route) => matchPath(route.path, path) !== undefined);
  const own = here.filter(({ isFallback }) => !isFallback);
  return own.length > 0 ? own : here.filter(({ methods }) => methods.some((known) => known === method));
}

/** It is aborted when the caller has gone, even if that was earlier. */
export function abortedOnClose(response: ServerResponse): AbortController {
  const ending = new AbortController();
  response.on('close', () => ending.abort());
  if (response.destroyed) ending.abort();
  return ending;
}
