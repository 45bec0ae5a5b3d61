// All of the bridge, as dist/bridge.js. Each import() in it still runs only when it is reached.
export const runCommand = () => import('../main.ts');
export const runInKodi = () => import('../in-kodi/main.ts');
export const warmUp = async () => (await import('./warm-up.ts')).warmUp();
