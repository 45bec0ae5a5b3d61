import { createAlarm } from '../../base/clock.ts';
import { attempt } from '../../base/errors.ts';
import type { TableKey } from '../../ir/keytable.ts';
import type { DeviceNode } from '../../linux/device-node.ts';
import { type Features, readScancode, receiveScancodes, SCANCODE_BYTES, shortenTimeout } from '../../linux/lirc.ts';
import { protocolsOf } from '../../linux/sysfs.ts';
import type { DeviceContext } from '../device.ts';
import type { Reader } from '../device-file.ts';
import { readIrKeys } from '../ir-keys.ts';

const [SPACE, PULSE, TIMEOUT, OVERFLOW] = [0, 1, 3, 4];
/** A receiver tells of the last space only at its own time-out, which can be 125 ms. A frame is tried after this. */
const IDLE_AFTER = 30;
/** A USB receiver keeps a frame's last pulses until its time-out. This many µs outlast every space within a frame. */
const SHORT_TIMEOUT = 20_000;
/** With no toggle bit, the same scancode within this many ms is a repeat. */
const RESENT_WITHIN = 170;

type Context = Pick<DeviceContext, 'name' | 'clock' | 'emit' | 'echoes'>;

export function readPulses(table: readonly TableKey[], context: Context): Reader {
  const { decoder, end } = readIrKeys(table, context);
  const idle = createAlarm(context.clock);
  return {
    recordBytes: 4,
    record(bytes, at) {
      const micros = bytes.readUIntLE(at, 3);
      const kind = bytes[at + 3];
      if (kind === PULSE) decoder.pulse(micros);
      else if (kind === SPACE || kind === TIMEOUT) decoder.space(micros);
      else if (kind === OVERFLOW) decoder.reset();
      if (at + 8 > bytes.length) idle.set(IDLE_AFTER, decoder.idle);
    },
    end() {
      idle.cancel();
      end();
    },
  };
}

/** For a receiver that decodes by itself. */
export function readScancodes(table: readonly TableKey[], context: Context): Reader {
  const { hear, end } = readIrKeys(table, context);
  let last = { id: '', at: 0 };
  return {
    recordBytes: SCANCODE_BYTES,
    record(bytes, at) {
      const code = readScancode(bytes, at);
      const [id, now] = [`${code.protocol} ${code.scancode} ${code.toggle}`, context.clock.now()];
      hear({ ...code, repeat: code.repeat || (id === last.id && now - last.at <= RESENT_WITHIN), whole: !code.repeat });
      last = { id, at: now };
    },
    end,
  };
}

export function openReceiver(
  path: string,
  node: DeviceNode,
  features: Features,
  table: readonly TableKey[],
  context: Context,
): Reader {
  if (!features.givesPulses) {
    receiveScancodes(node);
    return readScancodes(table, context);
  }
  // The time-out is the device's, and the kernel's own decoder for Sharp needs a longer one.
  const mayShorten = features.setsTimeout && !protocolsOf(path).includes('sharp');
  const restore = mayShorten ? attempt(() => shortenTimeout(node, SHORT_TIMEOUT)) : undefined;
  const reader = readPulses(table, context);
  return {
    ...reader,
    end() {
      reader.end();
      restore?.();
    },
  };
}
