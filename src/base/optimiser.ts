import { setFlagsFromString } from 'node:v8';

/**
 * V8's optimising compiler takes 4 MiB from its first job on, which Node's own module loader gives it. A service that
 * waits for keys gains microseconds in return. Only decoding sound needs it.
 */
export const useOptimiser = (wanted: boolean) => setFlagsFromString(wanted ? '--opt' : '--no-opt');
