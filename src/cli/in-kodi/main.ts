// What the add-on runs, in its data folder. It is no command, as only addon/supervisor.py can speak to it.
import { saveMemory } from '../run/engine-flags.ts';
import { runInKodi } from './bridge.ts';

saveMemory();
void runInKodi().then(process.exit);
