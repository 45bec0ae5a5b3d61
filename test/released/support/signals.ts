// What devices put on the wire.

/** Durations in µs, where a space is negative. */
export function necPulses(scancode) {
  const [address, command] = [scancode >> 8, scancode & 0xff];
  const bits = [address, ~address, command, ~command].flatMap((byte) =>
    Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1),
  );
  return [9000, -4500, ...bits.flatMap((bit) => [560, bit ? -1690 : -560]), 560, -100_000];
}

export const necMode2 = (scancode) =>
  Buffer.from(Uint32Array.from(necPulses(scancode), (micros) => (micros > 0 ? micros | (1 << 24) : -micros)).buffer);

export const necSamples = (scancode, rate) =>
  [-50_000, ...necPulses(scancode)].flatMap((micros) =>
    Array(Math.round((Math.abs(micros) * rate) / 1e6)).fill(micros > 0 ? 12_000 : 0),
  );

export function joystickRecord(type, number, value) {
  const record = Buffer.alloc(8);
  record.writeInt16LE(value, 4);
  record.set([type, number - 1], 6);
  return record;
}

/** A record of 32-bit words, and the report that ends it. */
export function evdevRecord(type, code, value) {
  const records = Buffer.alloc(32);
  records.writeUInt16LE(type, 8);
  records.writeUInt16LE(code, 10);
  records.writeInt32LE(value, 12);
  return records;
}

export function buttonDatagram(map, name, isDown) {
  const body = Buffer.concat([Buffer.from([0, 0, 0, isDown ? 3 : 5, 0, 0]), Buffer.from(`${map}\0${name}\0`)]);
  const header = Buffer.alloc(32);
  header.write('XBMC\x02');
  header.writeUInt16BE(3, 6);
  header.writeUInt32BE(1, 8);
  header.writeUInt32BE(1, 12);
  header.writeUInt16BE(body.length, 16);
  header.writeUInt32BE(1, 18);
  return Buffer.concat([header, body]);
}
