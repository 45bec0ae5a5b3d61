// Compiles test files once for all the processes that run them. With tsx, each would take longer to load than to run.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const keepsItsPlace = {
  name: 'let each file find what is beside its source',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path).href)),
      loader: 'ts',
    })),
};

/** Gives the compiled file for each. They go when this process ends. */
export async function bundleTests(files) {
  // In the project, so that they find its packages.
  mkdirSync('.cache', { recursive: true });
  const outdir = mkdtempSync('.cache/tests-');
  process.on('exit', () => rmSync(outdir, { recursive: true, force: true }));
  await build({
    entryPoints: files,
    outbase: '.',
    outdir,
    bundle: true,
    splitting: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
    plugins: [keepsItsPlace],
    logLevel: 'error',
  });
  return files.map((file) => join(outdir, file.replace(/\.ts$/, '.js')));
}
