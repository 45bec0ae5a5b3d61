export interface Icon {
  format: 'jpeg' | 'png' | 'gif';
  bytes: Buffer;
}

export type Message =
  | { type: 'hello'; name: string; icon?: Icon }
  | { type: 'bye' }
  | { type: 'ping' }
  | { type: 'button'; code: number; flags: number; amount: number; map: string; name: string }
  | { type: 'mouse'; flags: number; x: number; y: number }
  | { type: 'notification'; title: string; message: string; icon?: Icon }
  | { type: 'log'; level: number; text: string }
  | { type: 'action'; kind: 'builtin' | 'action'; text: string };

export const BUTTON = {
  byName: 0x01,
  down: 0x02,
  up: 0x04,
  amount: 0x08,
  queue: 0x10,
  noRepeat: 0x20,
  virtualKey: 0x40,
  axis: 0x80,
  singleAxis: 0x100,
  unicode: 0x200,
} as const;

export const MOUSE_ABSOLUTE = 0x01;

/** The wire counts both of these from 1. */
export const ICON_FORMATS = ['jpeg', 'png', 'gif'] as const;
export const ACTION_KINDS = ['builtin', 'action'] as const;
/** Unused bytes before the icon. Those of a hello begin with a port, on which Kodi never calls back. */
export const RESERVED_BYTES = { hello: 10, notification: 4 } as const;

const clamp = (value: number, most: number) => Math.min(Math.max(Math.round(value), 0), most);
const u8 = (value: number) => Buffer.of(clamp(value, 0xff));
const u16 = (value: number) => Buffer.of(clamp(value, 0xffff) >> 8, clamp(value, 0xffff) & 0xff);
// A NUL would end the string early, and Kodi would read the rest of it as the next field.
const text = (value: string) => Buffer.from(`${value.replaceAll('\0', '')}\0`);

function iconFields(icon: Icon | undefined, reserved: number): Buffer[] {
  if (!icon?.bytes.length) return [u8(0), Buffer.alloc(reserved)];
  return [u8(ICON_FORMATS.indexOf(icon.format) + 1), Buffer.alloc(reserved), icon.bytes];
}

function fieldsOf(message: Message): Buffer[] {
  switch (message.type) {
    case 'hello':
      return [text(message.name), ...iconFields(message.icon, RESERVED_BYTES.hello)];
    case 'bye':
    case 'ping':
      return [];
    case 'button':
      return [u16(message.code), u16(message.flags), u16(message.amount), text(message.map), text(message.name)];
    case 'mouse':
      return [u8(message.flags), u16(message.x), u16(message.y)];
    case 'notification':
      return [text(message.title), text(message.message), ...iconFields(message.icon, RESERVED_BYTES.notification)];
    case 'log':
      return [u8(message.level), text(message.text)];
    case 'action':
      return [u8(ACTION_KINDS.indexOf(message.kind) + 1), text(message.text)];
  }
}

export const writePayload = (message: Message): Buffer => Buffer.concat(fieldsOf(message));
