import { setFlagsFromString } from 'node:v8';
import { createAlarm } from '../../base/clock.ts';
import { isInstalled, startProgram } from '../../base/process/supervised.ts';
import { type Attempt, keepConnected } from '../../base/reconnect.ts';
import { splitRecords } from '../../base/split.ts';
import { listenForPulses } from '../../ir/sound.ts';
import type { Device, DeviceContext } from '../device.ts';
import { readIrKeys } from '../ir-keys.ts';
import type { AudioSettings } from './definition.ts';

const STALLED_AFTER = 5000;
/** arecord's default period of 125 ms would hold every key back that long. */
const PERIOD_MICROS = 20_000;

export function start({ capture, rate, channels, command, keys = [] }: AudioSettings, context: DeviceContext): Device {
  const { clock, link } = context;
  // `run` turns V8's optimising compiler off, and decoding sound needs it.
  setFlagsFromString('--opt');
  const args = ['-q', '-D', capture, '-t', 'raw', '-f', 'S16_LE', '-c', channels, '-r', rate, '-F', PERIOD_MICROS].map(
    String,
  );

  function open({ ready, lost }: Attempt) {
    if (!isInstalled(command)) {
      lost(`${command} is not installed. On Debian and Raspberry Pi OS: sudo apt install alsa-utils`);
      return () => {};
    }
    const { decoder, end } = readIrKeys(keys, context);
    const sound = listenForPulses(rate, decoder);
    const stall = createAlarm(clock);
    const expectSound = () => stall.set(STALLED_AFTER, () => lost(`no sound comes from ${capture}.`));
    const samples: number[] = [];
    const split = splitRecords(2 * channels, (bytes, at) => samples.push(bytes.readInt16LE(at)));
    const program = startProgram(clock, command, args, {
      onData(chunk) {
        ready(`listening to ${capture}`);
        expectSound();
        split(chunk);
        sound.hear(samples);
        samples.length = 0;
      },
      onEnd: (why) => lost(`cannot record from ${capture}${why && ` (${why})`}. \`arecord -L\` lists the devices.`),
    });
    expectSound();
    return () => {
      stall.cancel();
      end();
      return program.stop();
    };
  }

  return keepConnected({ clock, link, open, maxDelay: 5000 });
}
