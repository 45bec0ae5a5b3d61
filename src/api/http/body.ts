import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { cause, RequestError } from '../../base/errors.ts';
import { type Data, dataOf, MAX_TEXT_PAYLOAD, parseJson, payloadText } from '../../events/payload.ts';
import { imageFormat, MAX_PICTURE } from '../../toasts/pictures/format.ts';

const MAX_UPLOAD = MAX_PICTURE + 64 * 1024;
/** Bytes of all the bodies that are being read at one time. */
const MAX_IN_FLIGHT = 3 * MAX_UPLOAD;
const MAX_FIELDS = 100;

const typeOf = (headers: IncomingHttpHeaders) => headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? '';
const tooLarge = (limit: number) =>
  new RequestError(413, `the body is larger than the limit of ${Math.floor(limit / 1024 / 1024)} MB`);

const tooManyFields = () => new RequestError(413, `there are more than ${MAX_FIELDS} fields`);

/** Reads bodies within one shared budget, and refuses as soon as a limit is known to be passed. */
export function createBodyReader(): (request: IncomingMessage, takesPicture: boolean) => Promise<Buffer> {
  let inFlight = 0;
  return (request, takesPicture) => {
    const type = typeOf(request.headers);
    const limit = takesPicture && !/json|^text\//.test(type) ? MAX_UPLOAD : MAX_TEXT_PAYLOAD;
    const chunks: Buffer[] = [];
    let size = 0;
    const reading = new Promise<Buffer>((resolve, reject) => {
      const abort = (error: RequestError) => {
        request.removeAllListeners('data').removeAllListeners('end');
        reject(error);
      };
      if (Number(request.headers['content-length']) > limit) return abort(tooLarge(limit));
      request.on('data', (chunk: Buffer) => {
        size += chunk.length;
        inFlight += chunk.length;
        if (size > limit) abort(tooLarge(limit));
        else if (inFlight > MAX_IN_FLIGHT) abort(new RequestError(429, 'too many uploads at once'));
        else chunks.push(chunk);
      });
      request.on('end', () => resolve(Buffer.concat(chunks)));
      request.on('close', () => request.complete || abort(new RequestError(400, 'the body was cut short')));
    });
    return reading.finally(() => {
      inFlight -= size;
      chunks.length = 0;
    });
  };
}

async function multipartFields(headers: IncomingHttpHeaders, body: Buffer): Promise<Data> {
  const { default: busboy } = await import('busboy');
  return new Promise<Data>((resolve, reject) => {
    const fields = new Map<string, unknown>();
    const parser = busboy({ headers, limits: { files: 1, fieldSize: MAX_TEXT_PAYLOAD + 1 } });
    let [count, size] = [0, 0];
    parser.on('field', (name, value) => {
      size += Buffer.byteLength(value);
      if (++count > MAX_FIELDS) reject(tooManyFields());
      else if (size > MAX_TEXT_PAYLOAD) reject(tooLarge(MAX_TEXT_PAYLOAD));
      else fields.set(name, value);
    });
    parser.on('file', (_name, file) => {
      const chunks: Buffer[] = [];
      file.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      file.on('end', () => chunks.length > 0 && fields.set('image', Buffer.concat(chunks)));
    });
    parser.on('error', reject).on('close', () => resolve(Object.fromEntries(fields)));
    parser.end(body);
  }).catch((error: unknown) => {
    throw error instanceof RequestError ? error : new RequestError(400, `the form cannot be read: ${cause(error)}`);
  });
}

export function formFields(form: URLSearchParams): Data {
  if (form.size > MAX_FIELDS) throw tooManyFields();
  const names = [...new Set(form.keys())].filter((name) => name !== 'token');
  return Object.fromEntries(
    names.map((name) => [name, form.getAll(name).length > 1 ? form.getAll(name) : form.get(name)]),
  );
}

/** The fields of a body. It goes by the content too, as `curl -d` calls everything a form. */
export async function bodyFields(headers: IncomingHttpHeaders, body: Buffer): Promise<Data> {
  const type = typeOf(headers);
  if (body.length === 0) return {};
  if (type === 'multipart/form-data') return multipartFields(headers, body);
  if (imageFormat(body)) return dataOf(body);
  if (type.startsWith('image/')) throw new RequestError(415, 'the image is not a JPEG, PNG, GIF or WebP picture');
  if (body.length > MAX_TEXT_PAYLOAD) throw tooLarge(MAX_TEXT_PAYLOAD);
  const text = payloadText(body);
  if (type.includes('json') && parseJson(text) === undefined) throw new RequestError(400, 'the body is not valid JSON');
  const isForm = type === 'application/x-www-form-urlencoded' && /^[\w.%[\]-]+=/.test(text);
  return isForm
    ? { payload: text.replace(/^token=[^&]*&?|&token=[^&]*/g, ''), ...formFields(new URLSearchParams(text)) }
    : dataOf(body);
}

/** Node reads a header as Latin-1. ntfy clients send UTF-8, bare or as an RFC 2047 word. */
export function headerText(headers: IncomingHttpHeaders, ...names: string[]): string | undefined {
  const found = names.map((name) => headers[name]).find((value) => typeof value === 'string');
  if (found === undefined) return undefined;
  return payloadText(Buffer.from(found, 'latin1')).replace(
    /=\?utf-8\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi,
    (_, form: string, word: string) => {
      if (form.toLowerCase() === 'b') return Buffer.from(word, 'base64').toString();
      const bytes = word
        .replaceAll('_', ' ')
        .replace(/=([\da-f]{2})/gi, (_code, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
      return Buffer.from(bytes, 'latin1').toString();
    },
  );
}
