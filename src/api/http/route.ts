import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Data } from '../../events/payload.ts';

export interface Call {
  /** The value of the path's `{placeholder}`. */
  name: string;
  /** The query's fields, with the body's on top. */
  data: Data;
  headers: IncomingHttpHeaders;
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
  /** It changes something, and answers 202. */
  trigger?: boolean;
  takesPicture?: boolean;
  /** Needs no token. */
  open?: boolean;
  /** The type of its answer, when that is not JSON. */
  produces?: string;
  handle(call: Call): Reply | Promise<Reply>;
}

/** The value of the placeholder ('' without one), or undefined when the path is another. */
export function matchPath(template: string, path: string): string | undefined {
  const start = template.indexOf('{');
  if (start < 0) return path === template || path === `${template}/` ? '' : undefined;
  const rest = path.startsWith(template.slice(0, start)) ? path.slice(start).replace(/\/$/, '') : '';
  return rest === '' || rest.includes('/') ? undefined : rest;
}
