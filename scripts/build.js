// Builds dist/. On a fresh clone it installs the dependencies first, so it may import nothing from them up front.
//   --clean     empty dist/ first
//   --if-stale  do nothing when dist/ is newer than the source

import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mendGlobalGitInstall } from './global-git-install.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const MAIN = 'dist/main.js';
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// An installed package has dist/ and no source.
if (!existsSync('src')) process.exit(0);

const pulledNewPackages = changed('package-lock.json') > changed('node_modules/.package-lock.json') + 5000;
if (!existsSync('node_modules/esbuild') || (pulledNewPackages && process.argv.includes('--if-stale'))) {
  // `npm install -g GIT-URL` runs this with --global inherited, and a service may have NODE_ENV=production.
  const flags = ['--global=false', '--location=project', '--prefix=.', '--include=dev', '--dry-run=false'];
  const { status } = spawnSync('npm', ['ci', '--ignore-scripts', '--prefer-offline', '--no-audit', ...flags], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

mendGlobalGitInstall();

const sources = [
  'package.json',
  'package-lock.json',
  'scripts/build.js',
  ...readdirSync('src', { recursive: true }).map((name) => join('src', name)),
];
if (process.argv.includes('--if-stale') && sources.every((path) => changed(path) < changed(MAIN))) process.exit(0);
if (process.argv.includes('--clean')) rmSync('dist', { recursive: true, force: true });

const { build } = await import('esbuild');
const page = ['index.html', 'manifest.json', 'icon.png', 'page.css', 'page.ts'].map((name) => `src/web/${name}`);
await build({
  entryPoints: page,
  outdir: 'dist/page',
  bundle: true,
  format: 'esm',
  target: 'es2020',
  loader: { '.html': 'copy', '.json': 'copy', '.png': 'copy' },
});
const forNode = { bundle: true, packages: 'external', platform: 'node', format: 'esm', target: 'node20.19' };

// One file loads faster, and in less memory, than hundreds of modules. The packages that every start needs are in it too.
// It is one function, as only a plain script's bytecode can be kept: see src/cli/start/code-cache.ts.
const JOINED = ['valibot', 'dgram-as-promised', 'yaml', 'ws'];
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !JOINED.includes(name));
const plainRequire = {
  name: 'let esbuild see the packages that load late',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('createRequire(import.meta.url)(', 'require('),
      loader: 'ts',
    })),
};
// ws asks for these at once, though Kodi speaks no TLS. They take over 1 MiB.
const lateTls = {
  name: 'load TLS only if ws uses it',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(https|tls)$/ }, ({ path }) => ({ path, namespace: 'late' }));
    onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => process.getBuiltinModule('${path}')[name] })`,
    }));
  },
};
await build({
  ...forNode,
  entryPoints: ['src/cli/start/bundle.ts'],
  outfile: 'dist/bridge.js',
  format: 'cjs',
  packages: 'bundle',
  external: [...external, 'bufferutil', 'utf-8-validate'],
  define: { 'import.meta.url': 'moduleUrl' },
  supported: { 'dynamic-import': false },
  banner: { js: '(function (module, require, moduleUrl) {' },
  footer: { js: '})' },
  plugins: [plainRequire, lateTls],
  minify: true,
  // Node prints the whole line of a fault.
  lineLimit: 200,
}).catch(() => process.exit(1));
const licenceOf = (name) => {
  const file = readdirSync(`node_modules/${name}`).find((found) => /^licen[cs]e/i.test(found));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
};
writeFileSync('dist/licences.txt', JOINED.map(licenceOf).join('\n\n'));
await build({ ...forNode, entryPoints: ['src/toasts/pictures/resize-process.ts'], outfile: 'dist/resize.js' });
cpSync('src/addon', 'dist/addon', { recursive: true, filter: (path) => !/__pycache__|\.ts$/.test(path) });
// Last, as the time of main.js stands for that of the build.
const starts = ['precompile', 'in-kodi', 'main'].map((name) => `src/cli/start/${name}.ts`);
await build({ ...forNode, entryPoints: starts, outdir: 'dist', splitting: true, chunkNames: 'load' });
chmodSync(MAIN, 0o755);
spawnSync(process.execPath, ['dist/precompile.js'], { stdio: 'inherit' });
