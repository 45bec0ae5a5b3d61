export const SIGNATURE = 'XBMC';
export const VERSION = 2;
export const HEADER_BYTES = 32;
export const MAX_PACKET_BYTES = 1024;
export const MAX_PAYLOAD_BYTES = MAX_PACKET_BYTES - HEADER_BYTES;
/** Kodi sets no limit. Fragments must be paced, so a message of this size already takes a second to send. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;
/** Where the numbers lie in a header. */
export const HEADER = { version: 4, type: 6, sequence: 8, count: 12, size: 16, token: 18 } as const;
export const PACKET_TYPES = {
  hello: 1,
  bye: 2,
  button: 3,
  mouse: 4,
  ping: 5,
  notification: 7,
  blob: 8,
  log: 9,
  action: 10,
} as const;
