import { accessSync, constants, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { attempt, cause, errorCode } from '../base/errors.ts';
import { startProgram } from '../base/process/supervised.ts';
import { type Attempt, keepConnected } from '../base/reconnect.ts';
import { splitRecords } from '../base/split.ts';
import type { Device, DeviceContext } from './device.ts';

export interface Reader {
  /** For the log, such as `as "Xbox pad"`. */
  detail?: string;
  /** Gets one whole record. The buffer is not its to keep. */
  record(bytes: Buffer, offset: number): void;
  /** The device has gone. */
  end(): void;
}

export interface DeviceFile {
  path: string;
  recordBytes: number;
  /** The group that usually may read it. */
  group: string;
  open(): Reader;
}

/** The name that the kernel has for an input device. */
export function kernelName(path: string): string | undefined {
  const read = () => readFileSync(`/sys/class/input/${basename(realpathSync(path))}/device/name`, 'utf8');
  return attempt(read)?.trim() || undefined;
}

/** Why the file cannot be read now, with the cure. */
export function obstacle(path: string, group: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return `waiting for ${path}, which does not exist. Is it plugged in?`;
    if (!stats.isCharacterDevice() && !stats.isFIFO()) return `${path} is not a device.`;
    accessSync(path, constants.R_OK);
    return undefined;
  } catch (error) {
    return `cannot read ${path}: ${cause(error)}.${errorCode(error) === 'EACCES' ? ` Add this user to the group ${group}.` : ''}`;
  }
}

/**
 * Reads a device file whenever it is there. Node cannot poll a character device, and a blocking read would hold one of
 * its four pool threads and keep it from exiting, so `cat` does the waiting.
 */
export function readDeviceFile({ path, recordBytes, group, open }: DeviceFile, { clock, link }: DeviceContext): Device {
  function connect({ ready, lost }: Attempt) {
    const problem = obstacle(path, group);
    if (problem) {
      lost(problem);
      return () => {};
    }
    const reader = open();
    const program = startProgram(clock, 'cat', ['--', path], {
      onData: splitRecords(recordBytes, reader.record),
      onEnd: (why) => lost(`lost ${path}${why && ` (${why})`}.`),
    });
    ready(`reading ${path}${reader.detail ? ` ${reader.detail}` : ''}`);
    return () => {
      const stopping = program.stop();
      reader.end();
      return stopping;
    };
  }
  return keepConnected({ clock, link, open: connect });
}
