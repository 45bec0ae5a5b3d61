// Measures the bridge beside its peers, and prints the table of docs/performance.md. Arguments pick measures.
import { cpus } from 'node:os';
import { toPicture } from './doorbell.ts';
import { idle, memory, scale, sound, startUp } from './footprint.ts';
import { toAction, toDatagram, underLoad } from './latency.ts';

const measures = { toDatagram, toAction, toPicture, memory, startUp, idle, underLoad, scale, sound };
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(measures);
if (!wanted.every((name) => name in measures)) {
  console.error(`The measures are: ${Object.keys(measures).join(', ')}`);
  process.exit(2);
}
console.log(
  `Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}\n\n| Measure | Figures | Result | Target |\n|---|---|---|---|`,
);
for (const name of wanted) await measures[name]();
process.exit();
