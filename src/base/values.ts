export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Follows a dotted path such as `after.zones.0`. A key that itself holds dots is found too. */
export function valueAt(data: unknown, path: string): unknown {
  const own = (from: unknown, key: string) =>
    typeof from === 'object' && from !== null && Object.hasOwn(from, key) ? Reflect.get(from, key) : undefined;
  const direct: unknown = own(data, path);
  return direct === undefined ? path.split('.').reduce<unknown>(own, data) : direct;
}

export function listAt(data: unknown, path: string): unknown[] {
  const found = valueAt(data, path);
  return Array.isArray(found) ? found : [];
}

export interface Endpoint {
  host: string;
  port: number;
}

export const formatEndpoint = (at: Endpoint) => `${at.host.includes(':') ? `[${at.host}]` : at.host}:${at.port}`;
export const isLoopback = (address: string) => /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1)$/i.test(address);

export const words = (text: string): readonly string[] => text.trim().split(/\s+/);

export const mapValues = <T, U>(map: Record<string, T>, change: (value: T, key: string) => U): Record<string, U> =>
  Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value, key)]));

/** Sorts by character code. `localeCompare` would load the tables of every language, which take 1 MiB. */
export const byCharacter = (a: string, b: string): number => Number(a > b) - Number(a < b);
