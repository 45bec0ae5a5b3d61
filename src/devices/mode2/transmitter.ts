import { constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { attempt, cause, errorCode } from '../../base/errors.ts';
import { openNode } from '../../linux/device-node.ts';
import { featuresOf, setCarrier, setTransmitters } from '../../linux/lirc.ts';
import type { Native } from '../../linux/native.ts';
import type { Transmitter } from './sender.ts';

const ONLY_RECEIVES = 'it only receives. Name the transmitter as send_path';

/** Sets a device up for one key. The kernel keeps the carrier and the choice of transmitters until they are set again. */
function prepare(native: Native, path: string, carrier: number, transmitters: readonly number[] | undefined): void {
  const node = openNode(native, path, 'rw');
  try {
    const features = featuresOf(node);
    if (!features.sends) throw new Error(ONLY_RECEIVES);
    // One that refuses this carrier is still heard at close range.
    if (features.setsCarrier) attempt(() => setCarrier(node, carrier));
    if (!transmitters) return;
    const count = features.setsTransmitters
      ? setTransmitters(node, transmitters)
      : Number(transmitters.some((n) => n > 1));
    if (count > 0) throw new Error(`it has only ${count} transmitter${count > 1 ? 's' : ''}`);
  } finally {
    node.close();
  }
}

/** `native` is undefined for a file that takes no ioctl. */
export function transmitterAt(path: string, native: Native | undefined): Transmitter {
  function failure(error: unknown): Error {
    const cures: Record<string, string> = {
      EINVAL: ONLY_RECEIVES,
      EACCES: 'permission denied. Add this user to the group video',
    };
    return new Error(`cannot send through ${path}: ${cures[errorCode(error) ?? ''] ?? cause(error)}`);
  }
  return {
    prepare(carrier, transmitters) {
      try {
        if (native) prepare(native, path, carrier, transmitters);
      } catch (error) {
        throw failure(error);
      }
    },
    // The kernel returns only when the frame has been sent, so this must not be on the main thread.
    write: (burst) =>
      writeFile(path, Uint32Array.from(burst), {
        flag: constants.O_WRONLY | constants.O_NONBLOCK | constants.O_APPEND,
      }).catch((error: unknown) => Promise.reject(failure(error))),
  };
}
