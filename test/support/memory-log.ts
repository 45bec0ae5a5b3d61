import { createLog } from '../../src/base/log.ts';

/** A Log that keeps its lines, all but debug, in `lines`. */
export function memoryLog() {
  const lines = [];
  return { ...createLog((level, message) => level === 'debug' || lines.push(message)), lines };
}
