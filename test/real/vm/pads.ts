// Gamepads as their Linux drivers describe them. An axis is its lowest, highest and resting value.
const words = (text, prefix) => text.split(' ').map((name) => prefix + name);
const axes = (names, ...range) => Object.fromEntries(words(names, 'ABS_').map((name) => [name, range]));
const HAT = axes('HAT0X HAT0Y', -1, 1, 0);
const USUAL = words('SOUTH EAST NORTH WEST TL TR SELECT START MODE THUMBL THUMBR', 'BTN_');

const tap = (button) => [
  [`BTN_${button}`, 1],
  [`BTN_${button}`, 0],
];
const push = (axis, to, back) => [
  [`ABS_${axis}`, to],
  [`ABS_${axis}`, back],
];
const common = (left) => [
  [tap('SOUTH'), 'select'],
  [tap('EAST'), 'back'],
  [tap(left), 'title'],
  [push('HAT0Y', -1, 0), 'up'],
  [tap('START'), 'PlayPause'],
];

/** `moves` are events, each with the one key that Kodi must get. */
export const PADS = [
  {
    name: 'Xbox pad',
    vendor: 0x045e,
    keys: USUAL,
    axes: { ...axes('X Y RX RY', -32768, 32767, 0), ...axes('Z RZ', 0, 1023, 0), ...HAT },
    moves: [
      ...common('NORTH'),
      [push('X', -32768, 0), 'left'],
      [push('RY', -32768, 0), 'volumeplus'],
      [push('RZ', 1023, 0), 'PageDown'],
    ],
  },
  {
    name: 'Xbox pad over Bluetooth',
    vendor: 0x045e,
    keys: [...USUAL, ...words('C Z TL2 TR2', 'BTN_')],
    axes: { ...axes('X Y Z RZ', 0, 65535, 32768), ...axes('GAS BRAKE', 0, 1023, 0), ...HAT },
    moves: [
      ...common('NORTH'),
      [push('X', 0, 32768), 'left'],
      [push('RZ', 0, 32768), 'volumeplus'],
      [push('GAS', 1023, 0), 'PageDown'],
    ],
  },
  {
    name: 'DualShock 4 pad',
    vendor: 0x054c,
    keys: [...USUAL, 'BTN_TL2', 'BTN_TR2'],
    axes: { ...axes('X Y RX RY', 0, 255, 128), ...axes('Z RZ', 0, 255, 0), ...HAT },
    moves: [
      ...common('WEST'),
      [push('X', 0, 128), 'left'],
      [push('RY', 0, 128), 'volumeplus'],
      [[['BTN_TR2', 1], ...push('RZ', 255, 0), ['BTN_TR2', 0]], 'PageDown'],
    ],
  },
  {
    name: 'Switch Pro pad',
    vendor: 0x057e,
    keys: [...USUAL, ...words('Z TL2 TR2', 'BTN_')],
    axes: { ...axes('X Y RX RY', -32767, 32767, 0), ...HAT },
    moves: [
      ...common('WEST'),
      [push('X', -32767, 0), 'left'],
      [push('RY', -32767, 0), 'volumeplus'],
      [tap('TR2'), 'PageDown'],
    ],
  },
];

export const KEYBOARD = {
  name: 'flirc.tv flirc Keyboard',
  vendor: 0x20a0,
  keys: words('SPACE P X F G F9 LEFTCTRL RIGHTCTRL LEFTSHIFT LEFTALT', 'KEY_'),
  axes: null,
};
