import type { Clock, Timer } from '../../base/clock.ts';
import { attempt } from '../../base/errors.ts';
import { isMap } from '../../base/values.ts';

const MAX_PENDING = 256;
const CALL_TIMEOUT = 5000;

export type RpcMessage =
  | { type: 'result'; id: number; result: unknown }
  | { type: 'error'; id: number; message: string }
  | { type: 'notification'; method: string; data: unknown };

export function parseRpcMessage(text: string): RpcMessage | undefined {
  const message: unknown = attempt(() => JSON.parse(text));
  if (!isMap(message)) return undefined;
  const { id, method, params, error, result } = message;
  if (typeof method === 'string')
    return { type: 'notification', method, data: isMap(params) ? params.data : undefined };
  if (typeof id !== 'number') return undefined;
  if (!isMap(error)) return { type: 'result', id, result };
  const detail = error.data === undefined ? '' : ` ${JSON.stringify(error.data).slice(0, 300)}`;
  return { type: 'error', id, message: `${typeof error.message === 'string' ? error.message : 'Failed.'}${detail}` };
}

/** Kodi got the call and said no. Any other error leaves open whether it ran. */
export class RpcError extends Error {}

export interface CallOptions {
  timeout?: number;
  /** The connection is kept through Kodi's silence while this call is open, since only its answer tells whether it ran. */
  keepsConnection?: boolean;
}

interface Pending {
  method: string;
  keepsConnection: boolean;
  timer: Timer;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** Matches the answers on one connection to their calls. */
export function createCalls(clock: Clock, write: (text: string) => void) {
  const pending = new Map<number, Pending>();
  let lastId = 0;

  function take(id: number): Pending | undefined {
    const call = pending.get(id);
    pending.delete(id);
    call?.timer.cancel();
    return call;
  }

  return {
    call(method: string, params?: unknown, options: CallOptions = {}): Promise<unknown> {
      const { timeout = CALL_TIMEOUT, keepsConnection = false } = options;
      return new Promise((resolve, reject) => {
        if (pending.size >= MAX_PENDING) throw new Error(`${MAX_PENDING} calls already wait for Kodi`);
        const id = ++lastId;
        write(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
        const timer = clock.after(timeout, () => take(id)?.reject(new Error(`Kodi did not answer ${method}`)));
        pending.set(id, { method, keepsConnection, timer, resolve, reject });
      });
    },
    answer(message: Exclude<RpcMessage, { type: 'notification' }>): void {
      const call = take(message.id);
      if (message.type === 'result') call?.resolve(message.result);
      else call?.reject(new RpcError(`Kodi refused ${call.method}: ${message.message}`));
    },
    keepsConnection: () => [...pending.values()].some((call) => call.keepsConnection),
    abandon(): void {
      for (const id of [...pending.keys()]) take(id)?.reject(new Error('the connection to Kodi was lost'));
    },
  };
}
