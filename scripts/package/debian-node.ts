// Node for 32-bit ARM, for which the Node project has no current build: Debian's, with every library that it needs, so
// that it asks nothing of the system but a shell. koffi and sharp get the same libraries.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commonLicence, run, write } from './runtime.ts';

const SUITE = 'trixie';
const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const PACKAGES =
  `nodejs libnode115 node-acorn node-cjs-module-lexer node-minimatch node-undici libc6 libgcc-s1 libstdc++6
  gcc-14-base libbrotli1 libcares2 libicu76 libnghttp2-14 libssl3t64 libuv1t64 libzstd1 zlib1g`.split(/\s+/);
/** The system's modules for looking up names, such as that for `.local`, may load these. They must match our C library. */
const REST_OF_LIBC = ['libdl.so.2', 'libpthread.so.0', 'libresolv.so.2', 'librt.so.1'];
/** libnode.so has the first folder built in. The second is as long, and packaging/arm/node opens it. */
const [BUILT_IN, OPENED] = ['/usr/share/nodejs/', '/proc/self/fd/9/./'];

async function mirror(label) {
  const [uri] = (await run('apt-get', ['indextargets', '--format', '$(REPO_URI)', `Label: ${label}`])).split('\n');
  if (!uri) throw new Error(`The 32-bit packages need ${label} among apt's sources. On Debian, run: sudo apt update`);
  return uri;
}

/** apt checks the signature of each list, and the checksum of each package. Nothing is kept, so no fix is missed. */
async function download(folder) {
  const source = async (label, suite) => `deb [signed-by=${KEYRING}] ${await mirror(label)} ${suite} main\n`;
  write(
    join(folder, 'sources.list'),
    (await source('Debian', SUITE)) + (await source('Debian-Security', `${SUITE}-security`)),
  );
  write(
    join(folder, 'apt.conf'),
    `#clear APT::Update;
    #clear APT::Architectures;
    #clear Acquire::IndexTargets::deb::DEP-11;
    APT { Architecture "armhf"; Default-Release ""; }; Acquire { Languages "none"; Retries "3"; };
    Dir { State "${folder}"; State::status "/dev/null"; Cache "${folder}"; };
    Dir::Etc { SourceList "${folder}/sources.list"; SourceParts "-"; Preferences "-"; PreferencesParts "-"; };\n`,
  );
  mkdirSync(join(folder, 'lists/partial'), { recursive: true });
  const apt = (...args) => run('apt-get', ['-qq', '-c', 'apt.conf', ...args], { cwd: folder });
  await apt('update', '--error-on=any');
  await apt('download', ...PACKAGES);
  return readdirSync(folder).flatMap((name) => (name.endsWith('.deb') ? join(folder, name) : []));
}

async function licences(root, debs) {
  const format = '--showformat=${Package} ${Version}, from the source ${source:Package} ${source:Version}';
  const notices = [];
  for (const deb of debs) {
    const title = await run('dpkg-deb', ['--show', format, deb]);
    notices.push(`${title}\n\n${readFileSync(join(root, 'usr/share/doc', title.split(' ')[0], 'copyright'), 'utf8')}`);
  }
  const cited = new Set(notices.join().match(/(?<=common-licenses\/)[\w.-]*\w/g));
  const texts = [...cited].filter((name) => existsSync(`/usr/share/common-licenses/${name}`)).map(commonLicence);
  const origin = `It is made of these packages of Debian, whose source is at https://snapshot.debian.org/ under each name and version.
One thing is changed: in libnode.so, ${BUILT_IN} reads ${OPENED}. Each library is a file of its own, and can be replaced.`;
  return [origin, ...notices, ...texts].join('\n\n');
}

export async function debianNode(work) {
  const [root, lib, licence] = ['root', 'lib', 'LICENSE'].map((name) => join(work, name));
  const debs = await download(work);
  for (const deb of debs) await run('dpkg-deb', ['-x', deb, root]);

  // Kodi's installer drops links, so each library is a file under the name by which it is loaded.
  const names = new Set(['node', ...REST_OF_LIBC]);
  for (const name of names) {
    const path = join(root, name === 'node' ? 'usr/bin' : 'usr/lib/arm-linux-gnueabihf', name);
    if (!existsSync(path)) throw new Error(`Debian's Node now needs ${name}. Add its package to debian-node.ts.`);
    for (const [, needed] of (await run('readelf', ['-d', path])).matchAll(/\(NEEDED\).*\[(.*)\]/g)) names.add(needed);
    const bytes = readFileSync(path);
    const text = name.startsWith('libnode.') ? bytes.toString('latin1') : '';
    for (const { 1: file, index } of text.matchAll(new RegExp(`${BUILT_IN}([\\w./-]+\\.js)\0`, 'g'))) {
      write(join(lib, 'nodejs', file), readFileSync(join(root, BUILT_IN, file)));
      bytes.write(OPENED, index);
    }
    write(join(lib, name), bytes, name.startsWith('ld-') ? 0o755 : 0o644);
  }
  write(join(lib, 'nodejs/exec-path.cjs'), readFileSync('packaging/arm/exec-path.cjs'));
  write(licence, await licences(root, debs));
  return { program: 'packaging/arm/node', lib, licence };
}
