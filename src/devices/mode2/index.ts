import { constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createAlarm } from '../../base/clock.ts';
import { cause, errorCode } from '../../base/errors.ts';
import type { Burst } from '../../ir/protocol.ts';
import type { Device, DeviceContext } from '../device.ts';
import { readDeviceFile } from '../device-file.ts';
import { readIrKeys } from '../ir-keys.ts';
import type { Mode2Settings } from './definition.ts';
import { createRawSender } from './sender.ts';

const [SPACE, PULSE, TIMEOUT, OVERFLOW] = [0, 1, 3, 4];
/** A receiver tells of the last space only at its own time-out, which can be 125 ms. A frame is tried after this. */
const IDLE_AFTER = 30;

export function start({ path, send_path = path, keys = [] }: Mode2Settings, context: DeviceContext): Device {
  const { name, clock, echoes } = context;

  function open() {
    const { decoder, end } = readIrKeys(keys, context);
    const idle = createAlarm(clock);
    return {
      record(bytes: Buffer, at: number): void {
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

  const write = (burst: Burst) =>
    writeFile(send_path, Uint32Array.from(burst), {
      flag: constants.O_WRONLY | constants.O_NONBLOCK | constants.O_APPEND,
    }).catch((error: unknown) => {
      const why = errorCode(error) === 'EINVAL' ? 'it only receives. Name the transmitter as send_path' : cause(error);
      throw new Error(`cannot send through ${send_path}: ${why}`);
    });
  const ir = createRawSender({ name, keys, clock, echoes, write });
  const reading = readDeviceFile({ path, recordBytes: 4, group: 'video', open }, context);
  return {
    ir,
    stop() {
      ir.stop();
      return reading.stop();
    },
  };
}
