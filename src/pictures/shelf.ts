import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { imageFormat } from '../base/image.ts';
import { PICTURE_MARK, type Shelf } from '../base/shelf.ts';
import { formatEndpoint } from '../base/values.ts';

const PICTURE_PATH = `/${PICTURE_MARK}/`;
const MAX_CONNECTIONS = 128;

export interface ShelfSettings {
  /** 0 takes any free port. */
  port: number;
  /** How Kodi reaches that port, when it is not at this machine's own address. */
  url?: string | undefined;
}

/**
 * Serves each picture under a new, unguessable URL: Kodi shows a URL that it knows from its cache, and must never see
 * a camera's password. It listens only while it has a picture, on the address that faces Kodi, and serves nothing else.
 */
export function createShelf(settings: () => ShelfSettings): Shelf {
  const pictures = new Map<string, { bytes: Buffer; onRead(): void }>();
  const servers = new Map<string, { server: Server; listening: Promise<unknown>; users: number }>();

  function serve(request: IncomingMessage, response: ServerResponse): void {
    const picture = pictures.get(request.url?.split(PICTURE_PATH)[1] ?? '');
    if (!picture) return void response.writeHead(404, { 'content-length': 0 }).end();
    const { bytes, onRead } = picture;
    response.writeHead(200, { 'content-type': `image/${imageFormat(bytes)}`, 'content-length': bytes.length });
    response.end(request.method === 'HEAD' ? undefined : bytes);
    if (request.method === 'GET') onRead();
  }

  function serverOn(host: string) {
    const known = servers.get(host);
    if (known) return known;
    const server = process.getBuiltinModule('node:http').createServer(serve).setTimeout(10_000);
    server.maxConnections = MAX_CONNECTIONS;
    server.on('error', () => {});
    const opened = { server, listening: once(server.listen(settings().port, host), 'listening'), users: 0 };
    servers.set(host, opened);
    return opened;
  }

  return async (bytes, facing) => {
    const open = serverOn(facing);
    const format = imageFormat(bytes);
    const name = `${randomBytes(16).toString('hex')}.${format === 'jpeg' ? 'jpg' : format}`;
    const read = new Promise<void>((onRead) => pictures.set(name, { bytes, onRead }));
    const remove = () => {
      if (!pictures.delete(name) || --open.users > 0) return;
      servers.delete(facing);
      open.server.close().closeAllConnections();
    };
    open.users++;
    await open.listening.catch((error: unknown) => {
      remove();
      throw error;
    });
    const own = `http://${formatEndpoint({ host: facing, port: (open.server.address() as AddressInfo).port })}`;
    return { url: `${settings().url?.replace(/\/$/, '') ?? own}${PICTURE_PATH}${name}`, read, remove };
  };
}
