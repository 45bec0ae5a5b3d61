// The add-on with the bridge and Node inside.
import { existsSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADDON_FOLDER, addonFiles } from '../../src/addon/zip.ts';
import { commonLicence, manifest, officialNode, run, write, writeRuntime } from './runtime.ts';

const PROCESSORS = { 62: 'x64', 183: 'arm64', 40: 'arm' };

/** For `--node FILE`: its processor, and the licence that came with it. */
export async function otherNode(program) {
  const bytes = readFileSync(program);
  const arch = bytes.toString('latin1', 0, 4) === '\x7fELF' && PROCESSORS[bytes.readUInt16LE(18)];
  if (!arch) throw new Error(`${program} is no Linux program for x64, arm64 or arm. Give the file bin/node of a Node.`);
  if (bytes.length < 1e6 && bytes.includes('libnode.so'))
    throw new Error(`${program} is only a starter for libnode.so. Give a Node that is one file.`);
  const [, major, minor] = /\/node-v(\d+)\.(\d+)\.\d+-headers/.exec(bytes.toString('latin1')) ?? [];
  if (major * 100 + Number(minor) < 2019)
    throw new Error(`${program} is Node ${major}.${minor}, and the bridge needs 20.19 or newer.`);
  const beside = join(dirname(realpathSync(program)), '../LICENSE');
  return { arch, node: { program, licence: existsSync(beside) ? beside : (await officialNode('x64')).licence } };
}

export async function buildAddon(work, out, arch, node) {
  const folder = join(work, ADDON_FOLDER);
  for (const [name, bytes] of Object.entries(addonFiles({ withBridge: true }))) write(join(folder, name), bytes);
  write(join(folder, 'licences/others.txt'), await writeRuntime(join(folder, 'bridge'), [arch], node));
  for (const name of ['LGPL-3', 'GPL-3']) write(join(folder, `licences/${name}.txt`), commonLicence(name));
  const zip = join(out, `${ADDON_FOLDER}-${manifest.version}-linux-${arch}.zip`);
  rmSync(zip, { force: true });
  // 7-Zip packs the same format 3% smaller than zlib does, which keeps the zip under 50 MB.
  await run('7z', ['a', '-tzip', '-mx=5', '-mtc=off', zip, ADDON_FOLDER], { cwd: work });
  return zip;
}
