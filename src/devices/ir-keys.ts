import { createDecoder, type Frame } from '../ir/decoder.ts';
import { keyFinder, type TableKey } from '../ir/keytable.ts';
import { rawKeyName } from '../ir/protocols.ts';
import type { DeviceContext } from './device.ts';
import { scancodeName } from './key.ts';
import { trackPresses } from './presses.ts';

/** Outlasts two lost frames of any protocol. */
const RELEASE_TIMEOUT = 350;

export type IrContext = Pick<DeviceContext, 'name' | 'clock' | 'emit' | 'echoes' | 'onIrFrame'>;

/** Turns pulses into presses. A code that is not in the table is a key too, named like `nec_0x408`. */
export function readIrKeys(table: readonly TableKey[], { name, clock, emit, echoes, onIrFrame }: IrContext) {
  const presses = trackPresses(clock, 0, emit);
  const find = keyFinder(table);
  function hear(frame: Omit<Frame, 'at'>): void {
    const known = find(frame);
    const alias = known || !frame.former ? undefined : rawKeyName(frame.former);
    const key = { key: known?.key ?? rawKeyName(frame), remote: known?.remote ?? name, alias };
    // Another device may have sent it, from a table that this one lacks.
    if (echoes.isEcho(key) || echoes.isEcho({ key: scancodeName(frame.scancode), remote: '' })) return;
    onIrFrame?.(frame);
    if (frame.repeat && presses.held?.key === key.key) presses.repeat(RELEASE_TIMEOUT);
    else if (frame.whole) presses.press(key, RELEASE_TIMEOUT);
  }
  return { decoder: createDecoder(hear), hear, end: () => presses.release('lost') };
}
