// Builds dist/. On a fresh clone it installs the dependencies first, so it may import nothing from them up front.
//   --clean     empty dist/ first. Otherwise old chunks stay, as a bridge that is running may yet load one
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

// A few chunks load faster, and in less memory, than a hundred modules. Each import() stays a chunk of its own.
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

// What every start needs is joined too: yaml alone is 70 files. yaml and ws stay apart, so that they still load late.
const [JOINED, LATE] = [
  ['valibot', 'dgram-as-promised'],
  ['yaml', 'ws'],
];
const compact = { ...forNode, minifyWhitespace: true, minifySyntax: true };
const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !JOINED.includes(name));
const toJoined = (source) => source.replace(new RegExp(`(?<=import.meta.url\\)\\(')(${LATE.join('|')})'`), "./$1.cjs'");
const loadLate = {
  name: 'load the joined copies',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: toJoined(readFileSync(path, 'utf8')), loader: 'ts' })),
};
const entryPoints = { main: 'src/cli/main.ts', 'in-kodi': 'src/cli/in-kodi/main.ts' };
const own = { entryPoints, outdir: 'dist', splitting: true, packages: 'bundle', external, plugins: [loadLate] };
await build({ ...compact, ...own }).catch(() => process.exit(1));
for (const name of LATE) {
  const stdin = { contents: `module.exports = require('${name}')`, resolveDir: '.' };
  const optional = ['bufferutil', 'utf-8-validate'];
  await build({
    ...compact,
    stdin,
    outfile: `dist/${name}.cjs`,
    format: 'cjs',
    packages: 'bundle',
    external: optional,
  });
}
const licenceOf = (name) => {
  const file = readdirSync(`node_modules/${name}`).find((found) => /^licen[cs]e/i.test(found));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
};
writeFileSync('dist/licences.txt', [...JOINED, ...LATE].map(licenceOf).join('\n\n'));
await build({ ...forNode, entryPoints: ['src/toasts/pictures/resize-process.ts'], outfile: 'dist/resize.js' });
cpSync('src/addon', 'dist/addon', { recursive: true, filter: (path) => !/__pycache__|\.ts$/.test(path) });
chmodSync(MAIN, 0o755);
