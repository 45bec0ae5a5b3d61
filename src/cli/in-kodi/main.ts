// What the add-on runs, in its data folder. It is no command, as only addon/supervisor.py can speak to it.
import { saveMemory } from '../run/engine-flags.ts';

saveMemory();
process.exit(await (await import('./bridge.ts')).runInKodi());
