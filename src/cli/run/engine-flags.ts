/**
 * V8's optimising compiler and a growing heap for new objects take 5 MiB. A service that waits for keys would gain
 * microseconds in return. To be called once the service's code has loaded, and before it reads the config.
 */
export function saveMemory(): void {
  // Node's own modules come compiled for the usual flags, and load several times more slowly under any others.
  for (const name of ['node:http', 'node:crypto']) process.getBuiltinModule(name);
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-opt --semi-space-growth-factor=1');
}
