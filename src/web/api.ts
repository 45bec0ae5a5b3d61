import { createStore } from './shared/store.ts';
import { tokenInLink } from './token.ts';

const STORED_TOKEN = 'kodi-bridge token';
const TIMEOUT = 8000;

/** Set while the page asks for the token. */
export const login = createStore<{ wasRefused: boolean; finish(): void } | undefined>(undefined);
let pendingLogin: Promise<void> | undefined;

export const pageToken = () => localStorage.getItem(STORED_TOKEN);

export function rememberToken(token: string): void {
  localStorage.setItem(STORED_TOKEN, token);
  login.get()?.finish();
}

export function takeTokenFromLink(): void {
  const token = tokenInLink(location.href);
  if (!token) return;
  history.replaceState(null, '', location.pathname + (tokenInLink(location.hash) ? '' : location.hash));
  rememberToken(token);
}

function askForToken(wasRefused: boolean): Promise<void> {
  pendingLogin ??= new Promise<void>((finish) => login.set({ wasRefused, finish })).then(() => {
    pendingLogin = undefined;
    login.set(undefined);
  });
  return pendingLogin;
}

/** Asks for the token when the bridge wants one. A read is then tried again; a key is not, as it would come late. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const token = pageToken();
  const headers = { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { ...init, signal: init.signal ?? AbortSignal.timeout(TIMEOUT), headers }).catch(
    (error: Error) => {
      throw error.name === 'AbortError' ? error : new Error('The bridge cannot be reached.');
    },
  );
  if (response.ok) return response;
  if (response.status === 401) {
    if (token === pageToken()) await askForToken(token !== null);
    if (!init.method) return request(path, init);
  }
  throw new Error(((await response.json()) as { error: string }).error);
}

/** A `signal` replaces the usual time-out. */
export async function get<T>(path: string, query: Record<string, string> = {}, signal?: AbortSignal): Promise<T> {
  return (await request(`${path}?${new URLSearchParams(query)}`, { signal })).json() as Promise<T>;
}

export async function post<T = unknown>(path: string, fields: object = {}, signal?: AbortSignal): Promise<T> {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(fields) };
  return (await request(path, { ...init, signal })).json() as Promise<T>;
}
