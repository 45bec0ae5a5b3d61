import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { parseAllDocuments, stringify } from 'yaml';
import { loadKeymaps } from '../../support/project.ts';
import { play } from './story.ts';

// To add a case, add a document to a file in cases/. story.ts lists the words. A case with no keymap has the one before.
for (const file of readdirSync('test/input/gestures/cases')) {
  describe(`gestures: ${file.replace('.yaml', '')}`, () => {
    let keymap;
    for (const document of parseAllDocuments(readFileSync(`test/input/gestures/cases/${file}`, 'utf8'))) {
      const story = document.toJS();
      keymap = story.keymap ?? keymap;
      const files = [keymap].flat().map((map, index) => [`k${index}`, typeof map === 'string' ? map : stringify(map)]);
      it(story.name, () => {
        const { setup, messages } = loadKeymaps(Object.fromEntries(files));
        assert.ok(setup, messages.join('\n'));
        assert.deepEqual(play(setup, story.input), story.expect);
      });
    }
  });
}
