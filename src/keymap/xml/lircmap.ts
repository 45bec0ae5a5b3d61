import { unquoted } from '../../devices/key.ts';
import { REMOTE_BUTTONS } from '../../kodi/names/buttons.ts';
import { warningAt } from '../../parsing/problem.ts';
import { unknownName } from '../../parsing/suggest.ts';
import { emptyKeymap, type KeymapFile, remotesNamed } from '../entry.ts';
import type { Element } from './parse.ts';

/** Reads `<lircmap>`: which Kodi button each key of each remote is. To Kodi, a key under an unknown button does nothing. */
export function readLircmap(root: Element, { keepsUnknown = false } = {}): KeymapFile {
  const keymap = emptyKeymap();
  const warn = ({ at }: Element, message: string) => keymap.problems.push(warningAt(at, message));

  for (const remote of root.children) {
    const device = remote.attributes.device?.trim();
    if (remote.name !== 'remote' || !device) {
      warn(remote, `<${remote.typed}> is skipped: expected <remote device="NAME">.`);
      continue;
    }
    const filled = remote.children.filter(({ text }) => text !== '');
    const remotes = remotesNamed([device, ...filled.filter(({ name }) => name === 'altname').map(({ text }) => text)]);
    for (const element of filled) {
      const { name, at } = element;
      const spelling = unquoted(element.text);
      const key = spelling.toLowerCase();
      if (/^obc\d{1,3}$/.test(name)) keymap.buttons.push({ key, spelling, remotes, map: 'R2', name, at });
      else if (REMOTE_BUTTONS.includes(name) || (keepsUnknown && name !== 'altname'))
        keymap.buttons.push({ key, spelling, remotes, map: 'R1', name, at });
      else if (name !== 'altname') warn(element, unknownName('Kodi button', element.typed, REMOTE_BUTTONS));
    }
  }
  return keymap;
}
