// All of the bridge, as dist/bridge.js. Each import() in it still runs only when it is reached.
export const runCommand = async () => (await import('../main.ts')).runCommand();
export const runInKodi = () => import('../in-kodi/main.ts');
export const warmUp = async () => (await import('./warm-up.ts')).warmUp();
