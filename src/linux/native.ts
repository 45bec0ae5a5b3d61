// The two system calls that Node lacks, through koffi. Nothing else in the bridge touches native code.
// koffi's version is fixed, as its poll is no stable interface. It is optional, so that it can never fail an install.
// Without it, devices are read through `cat`.
import { closeSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import { attempt, cause } from '../base/errors.ts';

export interface Native {
  /** Throws as Node's own calls do, with a `code` such as EBUSY. */
  ioctl(fd: number, request: number, argument: Buffer | number): number;
  /** Calls back for as long as there is something to read, or the device has gone. Returns what ends that. */
  poll(fd: number, onReady: () => void): () => void;
}

const [EPOLL_CLOEXEC, EPOLL_CTL_ADD, EPOLLIN, EPOLLPRI] = [0x80000, 1, 1, 2];
/** Room for an `epoll_event` of any processor. Only its first word is used. */
const EPOLL_EVENT_BYTES = 16;
const DIRECTIONS = { write: 1, read: 2, both: 3 };

/** The number of an ioctl, as x86, ARM and RISC-V make it. */
export const request = (direction: keyof typeof DIRECTIONS, type: string, number: number, bytes: number) =>
  ((DIRECTIONS[direction] << 30) | (bytes << 16) | (type.charCodeAt(0) << 8) | number) >>> 0;

function load(): Native {
  // koffi's 32-bit build would end the process there, with an illegal instruction.
  if (process.arch === 'arm' && /^model name.*ARMv6/m.test(attempt(() => readFileSync('/proc/cpuinfo', 'utf8')) ?? ''))
    throw new Error('it has no build for an ARMv6 processor');
  if (process.platform !== 'linux' || !/^(x64|ia32|arm|arm64|riscv64|loong64)$/.test(process.arch))
    throw new Error(`this is ${process.platform} on ${process.arch}`);
  const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
  const libc = koffi.load(null);

  function declare(name: string, ...parameters: string[]) {
    const call = libc.func(name, 'int', parameters);
    return (...values: unknown[]): number => {
      const result: number = call(...values);
      if (result >= 0) return result;
      const code = getSystemErrorName(-koffi.errno());
      throw Object.assign(new Error(`${name} failed with ${code}`), { code });
    };
  }
  const withBuffer = declare('ioctl', 'int', 'ulong', 'void *');
  const withNumber = declare('ioctl', 'int', 'ulong', 'ulong');
  const createEpoll = declare('epoll_create1', 'int');
  const controlEpoll = declare('epoll_ctl', 'int', 'int', 'int', 'void *');

  return {
    ioctl: (fd, number, argument) => (typeof argument === 'number' ? withNumber : withBuffer)(fd, number, argument),
    poll(fd, onReady) {
      // Node's loop watches an epoll of our own, as koffi cannot ask it for POLLPRI, by which CEC tells of the cable.
      const epoll = createEpoll(EPOLL_CLOEXEC);
      // After koffi's own callback, promises do not run and a fault is not reported. An immediate sees to both.
      function run(): void {
        try {
          onReady();
          setImmediate(() => {});
        } catch (error) {
          setImmediate(() => {
            throw error;
          });
        }
      }
      try {
        const event = Buffer.alloc(EPOLL_EVENT_BYTES);
        event.writeUInt32LE(EPOLLIN | EPOLLPRI);
        controlEpoll(epoll, EPOLL_CTL_ADD, fd, event);
        const handle = koffi.node.poll(epoll, run);
        return () => {
          handle.close();
          closeSync(epoll);
        };
      } catch (error) {
        closeSync(epoll);
        throw error;
      }
    },
  };
}

let loaded: Native | undefined;
let failure: string | undefined;

/** Loads koffi at the first call. Undefined if it cannot load, and `onFailure` then hears why, once in all. */
export function loadNative(onFailure: (why: string) => void = () => {}): Native | undefined {
  if (loaded || failure !== undefined) return loaded;
  try {
    loaded = load();
  } catch (error) {
    failure = cause(error).split('\n')[0];
    onFailure(`the package koffi cannot load (${failure})`);
  }
  return loaded;
}
