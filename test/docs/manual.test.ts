import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { load, loadKeymaps } from '../support/project.ts';

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const ROOM = 'devices: { pad: { type: joystick }, ir: { type: lirc }, tv: { type: cec } }';

describe('the manual', () => {
  for (const page of pages) {
    const text = readFileSync(page, 'utf8');
    const blocks = [...text.matchAll(/^```(yaml|xml|toml)\n(.*?)^```/gms)];
    // A block that starts with a comment naming a file is that file, for the other blocks of its page.
    const named = blocks.map(([, , body]) => [/^(?:#|<!--) (\w+\.(?:yaml|xml|toml))\b/.exec(body)?.[1], body]);
    const files = Object.fromEntries(named.filter(([name]) => name));
    const env = Object.fromEntries(
      [...text.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, 'a-long-example-value']),
    );

    for (const { 1: kind, 2: body, index } of blocks) {
      if (kind === 'toml' || body.startsWith('# Home Assistant')) continue;
      // The block that lists this keymap loads it, together with what it needs.
      if (body.startsWith('# door.yaml')) continue;
      it(`${page}:${text.slice(0, index).split('\n').length} loads`, () => {
        const isKeymap = kind === 'xml' || /^(keys|windows|layers|remote):/m.test(body);
        const { messages } = isKeymap ? loadKeymaps({ example: body }, ROOM) : load(body, files, env);
        assert.deepEqual(messages, []);
      });
    }

    it(`${page} links to files that exist`, () => {
      const links = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
      assert.deepEqual(
        links.filter((link) => !existsSync(join(dirname(page), link))),
        [],
      );
    });
  }
});
