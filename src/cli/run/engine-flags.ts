import { setFlagsFromString } from 'node:v8';

/**
 * V8's optimising compiler and a growing heap for new objects take 5 MiB. A service that waits for keys would gain
 * microseconds in return. To be called before the service's code loads.
 */
export const saveMemory = () => setFlagsFromString('--no-opt --semi-space-growth-factor=1');
